using static System.FormattableString;

namespace SpamPipeline.Service.Drift;

/// <summary>
/// Aasen's check: a qubit whose known states came out wrong under its earlier detector needs a new one.
/// </summary>
internal sealed class ProbeAlerts(AlertBook book, Calibration calibration, double threshold)
{
    private const double BiasPerInfidelity = 2;

    public void Check(IReadOnlyDictionary<int, double> infidelities)
    {
        var passed = infidelities.Keys.Where(qubit => infidelities[qubit] <= threshold);
        var remeasured = calibration.Qubits.Where(HasNewDetector).Select(qubit => qubit.Qubit);
        var settled = passed.Concat(remeasured).Select(PartKey.Probe).ToHashSet();
        book.Follow(watch => settled.Contains(watch.Key) ? null : watch);

        var watched = book.Watches.Select(watch => watch.Key).ToHashSet();
        var newFailures = infidelities
            .Select(probe => WatchOf(probe.Key, probe.Value))
            .Where(watch => !settled.Contains(watch.Key) && !watched.Contains(watch.Key))
            .ToList();
        foreach (var together in DeviceWide.TogetherOrSingly(newFailures, calibration.Qubits.Count))
            Raise(together);
    }

    /// <summary>A detector or a qubit that was carried forward has an earlier time of its own.</summary>
    private bool HasNewDetector(QubitCalibration qubit) =>
        qubit.Detector is { MeasuredAt: null } && qubit.MeasuredAt == calibration.MeasuredAt;

    private Watch WatchOf(int qubit, double infidelity) =>
        new(PartKey.Probe(qubit), Covers: PartKey.Probe(qubit), Before: threshold, After: infidelity);

    private void Raise(Watch[] failures)
    {
        var parts = Array.ConvertAll(failures, watch => watch.Key.Part);
        var worst = failures.Max(watch => watch.After);
        var subject = parts.Length == 1 ? parts[0].Title : $"{parts.Length} qubits";
        var message =
            Invariant($"{subject} read known states with an infidelity of up to {worst:G3} ")
            + Invariant($"under the stored detector; the threshold is {threshold}.");
        var bias = BiasPerInfidelity * worst;
        var alert = book.Draft(
            AlertKind.Probe,
            Grading.OfMove(AlertKind.Probe, bias),
            parts,
            "probe.infidelity",
            message
        );
        book.Raise(alert with { Before = threshold, After = worst, Bias = bias }, [.. failures]);
    }
}
