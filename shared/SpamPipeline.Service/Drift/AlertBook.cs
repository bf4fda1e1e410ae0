using MathNet.Numerics.Statistics;
using SpamPipeline.Service.Storage;
using static System.FormattableString;

namespace SpamPipeline.Service.Drift;

/// <summary>What keeps an alert open for one qubit or coupler.</summary>
/// <param name="Key">The series that is followed, or the part's status.</param>
/// <param name="Covers">The subject and the family, for which no second alert is opened.</param>
/// <param name="Before">The level that it left.</param>
/// <param name="After">The level that it reached.</param>
/// <param name="Readings">How often it has been read there since.</param>
internal sealed record Watch(string Key, string Covers, double Before, double After, int Readings = 0)
{
    internal IEnumerable<int> Qubits => Key[..Key.IndexOf('/')].Split('-').Select(int.Parse);
}

internal sealed record OpenAlert(Alert Alert, IReadOnlyList<Watch> Watches);

/// <summary>Opens and resolves a device's alerts on the evidence of one calibration.</summary>
internal sealed class AlertBook(IEnumerable<OpenAlert> open, Calibration calibration, DateTimeOffset now)
{
    /// <summary>A level that has held for this many readings is the qubit's new normal.</summary>
    private const int SettledAfter = 20;

    /// <summary>An open alert gives way to a new one when its reading grows by this factor again, over the level that it reached or over the reading before.</summary>
    private const double MuchWorse = 2.5;

    public List<OpenAlert> Open { get; } = [.. open];

    /// <summary>The alerts that opened or resolved, in order.</summary>
    public List<Alert> Changes { get; } = [];

    public void CheckReadings(List<Finding> findings)
    {
        var byKey = findings.ToDictionary(finding => finding.Signal.Key);
        Follow(watch =>
            !byKey.TryGetValue(watch.Key, out var finding) ? watch
            : (finding.Signal.Value - watch.Before) / (watch.After - watch.Before) < 1.0 / 3 ? null
            : watch with { Readings = watch.Readings + 1 }
        );

        var watches = Open.SelectMany(entry => entry.Watches).ToLookup(watch => watch.Covers);
        bool MuchWorseThan(Watch watch) =>
            byKey.TryGetValue(watch.Key, out var finding)
            && !finding.Signal.Parameter.Signed
            && finding.Signal.Value > MuchWorse * Math.Min(watch.After, finding.Series.Values[^2]);
        var free = findings.FindAll(finding => watches[Covers(finding)].All(MuchWorseThan));
        var taken = new HashSet<string>();
        foreach (var ofParameter in free.GroupBy(finding => finding.Signal.Parameter))
        {
            if (
                Findings.DeviceWide(
                    ofParameter.Where(finding => !taken.Contains(Covers(finding))),
                    calibration.Qubits.Count
                )
                is not [var first, ..] members
            )
            {
                continue;
            }

            var named = members
                .ConvertAll(finding => Named(finding, byKey))
                .GroupBy(finding => finding.Signal.Parameter)
                .MaxBy(alike => alike.Count())!;
            var (before, after) = (
                named.Select(finding => finding.Before).Median(),
                named.Select(finding => finding.Signal.Value).Median()
            );
            Raise(
                AlertKind.Device,
                members,
                named.Key,
                $"The median {named.Key.Name} of {members.Count} {(first.Signal.Qubits.Count == 1 ? "qubits" : "couplers")}",
                before,
                after,
                named.Select(Bias).Median()
            );
            taken.UnionWith(members.Select(Covers));
        }

        foreach (
            var family in free.Where(finding => finding.Drifted && !taken.Contains(Covers(finding))).GroupBy(Covers)
        )
        {
            var finding = family.FirstOrDefault(each => each.Signal.Parameter.Name == "preparation") ?? family.First();
            var named = Named(finding, byKey);
            Raise(
                finding.Move!.IsCreep ? AlertKind.Creep : AlertKind.Step,
                [finding],
                named.Signal.Parameter,
                $"{Part(finding.Signal.Qubits)}'s {named.Signal.Parameter.Name}",
                named.Before,
                named.Signal.Value,
                Bias(named)
            );
        }
    }

    /// <summary>Takes the qubits and couplers that worked, or did not, in the calibration before; and returns the same of this one.</summary>
    public Dictionary<string, bool> CheckDeaths(IReadOnlyDictionary<string, bool> worked)
    {
        var parts = calibration
            .Qubits.Select(qubit =>
                (Qubits: (IReadOnlyList<int>)[qubit.Qubit], Works: qubit.Status != QubitStatus.Dead)
            )
            .Concat(
                (calibration.Couplers ?? []).Select(coupler =>
                    (coupler.Qubits, Works: coupler.Status == CouplerStatus.Ok)
                )
            )
            .ToDictionary(part => $"{string.Join('-', part.Qubits)}/status");
        var watched = Open.SelectMany(entry => entry.Watches).Select(watch => watch.Key).ToHashSet();
        Follow(watch => parts.TryGetValue(watch.Key, out var part) && part.Works ? null : watch);
        var changed = parts
            .Where(part => worked.TryGetValue(part.Key, out var before) && before != part.Value.Works)
            .ToList();
        foreach (var (_, part) in changed.Where(part => part.Value.Works && !watched.Contains(part.Key)))
        {
            Changes.Add(
                Resolved(
                    New(
                        AlertKind.Recovered,
                        AlertSeverity.Info,
                        part.Qubits,
                        "status",
                        $"{Part(part.Qubits)} works again."
                    ),
                    "It recovered."
                )
            );
        }

        var died = changed.FindAll(part => !part.Value.Works);
        foreach (var together in died.Chunk(died.Count >= Math.Max(4, calibration.Qubits.Count / 4) ? died.Count : 1))
        {
            var what = together is [var only] ? Part(only.Value.Qubits) : $"{together.Length} qubits or couplers";
            var alert = New(
                together.Length == 1 ? AlertKind.Dead : AlertKind.Device,
                AlertSeverity.Critical,
                together.SelectMany(part => part.Value.Qubits),
                "status",
                $"{what} stopped working."
            );
            Add(
                alert,
                [
                    .. together.Select(part => new Watch(
                        part.Key,
                        part.Key.Replace("/status", $"/{Signals.SpamFamily}", StringComparison.Ordinal),
                        1,
                        0
                    )),
                ]
            );
        }

        return parts.ToDictionary(part => part.Key, part => part.Value.Works);
    }

    /// <summary>Aasen's check: a qubit whose known states came out wrong under its earlier detector needs a new one.</summary>
    public void CheckProbes(IReadOnlyDictionary<int, double> infidelities, double threshold)
    {
        var settled = infidelities
            .Where(probe => probe.Value <= threshold)
            .Select(probe => probe.Key)
            .Concat(
                calibration
                    .Qubits.Where(qubit =>
                        qubit.Detector is { MeasuredAt: null } && qubit.MeasuredAt == calibration.MeasuredAt
                    )
                    .Select(qubit => qubit.Qubit)
            )
            .Select(qubit => $"{qubit}/probe")
            .ToHashSet();
        Follow(watch => settled.Contains(watch.Key) ? null : watch);
        var watched = Open.SelectMany(entry => entry.Watches).Select(watch => watch.Key).Concat(settled).ToHashSet();
        var failed = infidelities.Where(probe => !watched.Contains($"{probe.Key}/probe")).ToList();
        foreach (
            var together in failed.Chunk(failed.Count >= Math.Max(4, calibration.Qubits.Count / 4) ? failed.Count : 1)
        )
        {
            var (worst, what) = (
                together.Max(probe => probe.Value),
                together is [var only] ? Part([only.Key]) : $"{together.Length} qubits"
            );
            var message = Invariant(
                $"{what} read known states with an infidelity of up to {worst:G3} under the stored detector; the threshold is {threshold}."
            );
            Add(
                New(
                    AlertKind.Probe,
                    AlertSeverity.Warning,
                    together.Select(probe => probe.Key),
                    "probe.infidelity",
                    message
                ) with
                {
                    Before = threshold,
                    After = worst,
                    Bias = 2 * worst,
                },
                [
                    .. together.Select(probe => new Watch(
                        $"{probe.Key}/probe",
                        $"{probe.Key}/probe",
                        threshold,
                        probe.Value
                    )),
                ]
            );
        }
    }

    private static string Covers(Finding finding) => $"{finding.Signal.Subject}/{finding.Signal.Parameter.Family}";

    private static string Part(IReadOnlyList<int> qubits) =>
        qubits.Count == 1 ? $"Qubit {qubits[0]}" : $"Coupler {string.Join('-', qubits)}";

    /// <summary>The mean error is not stored, so a move of it is reported as that of whichever of the two errors rose more.</summary>
    private static Finding Named(Finding finding, Dictionary<string, Finding> byKey) =>
        finding.Signal.Parameter != Signals.Spam
            ? finding
            : new[]
            {
                byKey.GetValueOrDefault($"{finding.Signal.Subject}/spam0"),
                byKey.GetValueOrDefault($"{finding.Signal.Subject}/spam1"),
            }
                .OfType<Finding>()
                .MaxBy(each => each.Signal.Value - each.Before)
                ?? finding;

    /// <summary>The inverse of the earlier matrix magnifies a change of the detector by one over its contrast.</summary>
    private double Bias(Finding finding)
    {
        var (parameter, change) = (finding.Signal.Parameter, Math.Abs(finding.Signal.Value - finding.Before));
        var qubit = calibration.Qubits.FirstOrDefault(each => each.Qubit == finding.Signal.Qubits[0]);
        return parameter.BiasPerUnit
            * change
            / (
                parameter.Family == Signals.SpamFamily && parameter.Name is not ("preparation" or "bayes.z0")
                    ? Math.Min(1, qubit!.Spam.Contrast + change)
                    : 1
            );
    }

    private void Raise(
        AlertKind kind,
        List<Finding> findings,
        DriftParameter parameter,
        string what,
        double before,
        double after,
        double bias
    )
    {
        var (each, verb) = (
            parameter.Family is "pulses" ? " for each pulse"
            : parameter.Family is "gate" or "coupler" ? " for each CNOT"
            : "",
            kind == AlertKind.Creep ? "crept" : "moved"
        );
        var message = Invariant(
            $"{what} {verb} from {before:G3} to {after:G3}. Against the earlier value, that shifts a Z expectation value by up to {bias:G2}{each}."
        );
        var severity = kind == AlertKind.Device || bias >= 0.1 ? AlertSeverity.Critical : AlertSeverity.Warning;
        Add(
            New(kind, severity, findings.SelectMany(finding => finding.Signal.Qubits), parameter.Name, message) with
            {
                Before = before,
                After = after,
                Bias = bias,
            },
            findings.ConvertAll(finding => new Watch(
                finding.Signal.Key,
                Covers(finding),
                finding.Before,
                finding.Signal.Value
            ))
        );
    }

    private Alert New(
        AlertKind kind,
        AlertSeverity severity,
        IEnumerable<int> qubits,
        string parameter,
        string message
    ) =>
        new()
        {
            Id = Keys.Id(
                calibration.MeasuredAt!.Value,
                $"{calibration.Device}/{calibration.Id}/{kind}/{parameter}/{string.Join(',', qubits)}"
            ),
            Device = calibration.Device!,
            Kind = kind,
            Severity = severity,
            Qubits = [.. qubits.Distinct().Order()],
            Parameter = parameter,
            Message = message,
            CalibrationId = calibration.Id!,
            MeasuredAt = calibration.MeasuredAt.Value,
            DetectedAt = now,
        };

    private void Add(Alert alert, List<Watch> watches)
    {
        var covered = watches.Select(watch => watch.Covers).ToHashSet();
        Follow(watch => covered.Contains(watch.Covers) ? null : watch, $"The alert {alert.Id} takes its place.");
        Open.Add(new OpenAlert(alert, watches));
        Changes.Add(alert);
    }

    /// <summary>Updates every watch, or drops it for null. An alert is resolved when none is left, or when all have settled.</summary>
    private void Follow(Func<Watch, Watch?> update, string resolution = "It is back near its earlier value.")
    {
        foreach (var (index, (alert, before)) in Open.Index().Reverse().ToList())
        {
            var watches = before.Select(update).OfType<Watch>().ToList();
            Open[index] = new OpenAlert(alert, watches);
            if (watches.Exists(watch => watch.Readings < SettledAfter))
                continue;
            Open.RemoveAt(index);
            Changes.Add(
                Resolved(
                    alert,
                    watches.Count == 0 ? resolution : $"It has held its new level for {SettledAfter} readings."
                )
            );
        }
    }

    private Alert Resolved(Alert alert, string resolution) =>
        alert with
        {
            Status = AlertStatus.Resolved,
            ResolvedAt = now,
            Resolution = resolution,
        };
}
