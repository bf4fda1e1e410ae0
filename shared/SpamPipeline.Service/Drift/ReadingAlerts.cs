using MathNet.Numerics.Statistics;
using static System.FormattableString;

namespace SpamPipeline.Service.Drift;

/// <summary>Raises and resolves the alerts for parameters that moved.</summary>
internal sealed class ReadingAlerts(AlertBook book, Calibration calibration, List<Finding> findings)
{
    public void Check()
    {
        var byKey = findings.ToDictionary(finding => finding.Signal.Key);
        book.Follow(watch => Updated(watch, byKey.GetValueOrDefault(watch.Key)));
        var unwatched = NotUnderWatch(byKey).FindAll(finding => !SteadyCrosstalk.Explains(finding, calibration));

        var covered = new HashSet<PartKey>();
        bool IsUncovered(Finding finding) => !covered.Contains(finding.Covers);
        foreach (var ofParameter in unwatched.GroupBy(finding => finding.Parameter))
        {
            var members = DeviceWide.Members(ofParameter.Where(IsUncovered), calibration.Qubits.Count);
            if (members.Count == 0)
                continue;
            RaiseForDevice(members, byKey);
            covered.UnionWith(members.Select(finding => finding.Covers));
        }

        var drifted = unwatched.Where(finding => finding.Drifted && IsUncovered(finding));
        foreach (var family in drifted.GroupBy(finding => finding.Covers))
            RaiseForPart(Leading(family), byKey);
    }

    /// <returns>Null once the reading has recovered.</returns>
    private static Watch? Updated(Watch watch, Finding? finding)
    {
        if (finding is null)
            return watch;
        return watch.HasRecovered(finding.After) ? null : watch with { Readings = watch.Readings + 1 };
    }

    /// <summary>A preparation error also moves the combined errors, so it speaks for its family.</summary>
    private static Finding Leading(IEnumerable<Finding> family) =>
        family.FirstOrDefault(finding => finding.Parameter.IsPreparation) ?? family.First();

    /// <summary>
    /// The mean error is not stored, so a move of it is reported as that of whichever of the two errors rose more.
    /// </summary>
    private static Finding Reported(Finding finding, Dictionary<PartKey, Finding> byKey)
    {
        if (finding.Parameter != DriftParameter.MeanSpam)
            return finding;
        return CombinedErrorsOf(finding.Part, byKey).MaxBy(error => error.Change) ?? finding;
    }

    private static IEnumerable<Finding> CombinedErrorsOf(Part qubit, Dictionary<PartKey, Finding> byKey)
    {
        Finding?[] errors =
        [
            byKey.GetValueOrDefault(PartKey.Of(qubit, DriftParameter.Spam0)),
            byKey.GetValueOrDefault(PartKey.Of(qubit, DriftParameter.Spam1)),
        ];
        return errors.OfType<Finding>();
    }

    /// <summary>
    /// The findings that no open alert covers. An open alert gives way if its reading is much worse again.
    /// </summary>
    private List<Finding> NotUnderWatch(Dictionary<PartKey, Finding> byKey)
    {
        bool GivesWay(Watch watch) => byKey.TryGetValue(watch.Key, out var finding) && watch.IsMuchWorse(finding);
        var watchesCovering = book.Watches.ToLookup(watch => watch.Covers);
        return findings.FindAll(finding => watchesCovering[finding.Covers].All(GivesWay));
    }

    private void RaiseForDevice(List<Finding> members, Dictionary<PartKey, Finding> byKey)
    {
        var reported = members.ConvertAll(finding => Reported(finding, byKey));
        var commonest = reported.GroupBy(finding => finding.Parameter).MaxBy(alike => alike.Count())!;
        var parts = members[0].Part.IsQubit ? "qubits" : "couplers";
        var report = new Report(
            Subject: $"The median {commonest.Key.Name} of {members.Count} {parts}",
            Parameter: commonest.Key,
            Before: commonest.Select(finding => finding.Before).Median(),
            After: commonest.Select(finding => finding.After).Median(),
            Bias: commonest.Select(finding => Bias(finding, byKey)).Median()
        );
        Raise(AlertKind.Device, members, report);
    }

    private void RaiseForPart(Finding finding, Dictionary<PartKey, Finding> byKey)
    {
        var reported = Reported(finding, byKey);
        var report = new Report(
            Subject: $"{finding.Part.Title}'s {reported.Parameter.Name}",
            Parameter: reported.Parameter,
            Before: reported.Before,
            After: reported.After,
            Bias: Bias(reported, byKey)
        );
        Raise(finding.Move!.IsCreep ? AlertKind.Creep : AlertKind.Step, [finding], report);
    }

    private void Raise(AlertKind kind, List<Finding> members, Report report)
    {
        var severity = Grading.OfMove(kind, report.Bias);
        var parts = members.Select(finding => finding.Part);
        var alert = book.Draft(kind, severity, parts, report.Parameter.Name, report.Message(kind));
        var watches = members.ConvertAll(finding => new Watch(
            finding.Signal.Key,
            finding.Covers,
            finding.Before,
            finding.After
        ));
        book.Raise(alert with { Before = report.Before, After = report.After, Bias = report.Bias }, watches);
    }

    /// <summary>
    /// The inverse of the earlier matrix magnifies a change of the detector by one over its contrast.
    /// </summary>
    private double Bias(Finding finding, Dictionary<PartKey, Finding> byKey)
    {
        var change = Math.Abs(finding.Change);
        var bias = finding.Parameter.BiasPerUnit * change;
        if (!finding.Parameter.ChangesDetector)
            return bias;
        var qubit = calibration.Qubits.First(each => each.Qubit == finding.Part.Qubits[0]);
        var riseOfBoth = CombinedErrorsOf(finding.Part, byKey).Sum(error => error.Change);
        var earlierContrast = Math.Min(1, qubit.Spam.Contrast + Math.Max(change, riseOfBoth));
        return bias / earlierContrast;
    }

    /// <summary>What an alert says of a move.</summary>
    private sealed record Report(string Subject, DriftParameter Parameter, double Before, double After, double Bias)
    {
        public string Message(AlertKind kind)
        {
            var verb = kind == AlertKind.Creep ? "crept" : "moved";
            var shift = Invariant($"{Bias:G2}{Parameter.Family.BiasSuffix}");
            return Invariant($"{Subject} {verb} from {Before:G3} to {After:G3}. ")
                + $"Against the earlier value, that shifts a Z expectation value by up to {shift}.";
        }
    }
}
