using SpamPipeline.Core.Calibrations;
using SpamPipeline.Core.Calibrations.Results;

namespace SpamPipeline.Core.Knowledge;

/// <summary>Sets aside each carried value that its qubit's newer combined errors contradict.</summary>
internal static class Contradictions
{
    /// <summary>A steady device of 156 qubits passes this in about one sweep of 250.</summary>
    private const double MostStdErrors = 4.5;

    /// <summary>Smaller differences are taken for rounding, which matters where errors are unknown.</summary>
    private const double RoundingSlack = 1e-3;

    public static Calibration SetAside(Calibration calibration)
    {
        calibration = ClusterContradictions.SetAside(calibration);
        var qubits = calibration.Qubits.ToDictionary(qubit => qubit.Qubit);
        var groups = (calibration.Detectors ?? []).ToLookup(group => IsContradicted(group, qubits));
        QubitCalibration Settled(QubitCalibration qubit)
        {
            bool Holds(GroupDetector group) => group.Qubits.Contains(qubit.Qubit);
            return WithoutContradictions(qubit, groups[true].Where(Holds), groups[false].Where(Holds));
        }

        return calibration with
        {
            Qubits = [.. calibration.Qubits.Select(Settled)],
            Detectors = groups[false].Any() ? [.. groups[false]] : null,
        };
    }

    /// <summary>The largest difference that is no contradiction.</summary>
    public static double Slack(double stdError) => Math.Max(RoundingSlack, MostStdErrors * stdError);

    private static QubitCalibration WithoutContradictions(
        QubitCalibration qubit,
        IEnumerable<GroupDetector> lostGroups,
        IEnumerable<GroupDetector> keptGroups
    )
    {
        if (qubit.Status == QubitStatus.Dead)
            return qubit;
        var notes = new List<SetAside>();
        notes.AddRange(lostGroups.Select(group => new SetAside(CarriedPart.GroupDetector, group.MeasuredAt)));

        // The detector goes first, since it is judged together with the δ_SP that it was fitted with.
        if (HasContradictedDetector(qubit))
        {
            notes.Add(new SetAside(CarriedPart.Detector, qubit.Detector!.MeasuredAt));
            qubit = qubit with { Detector = null };
        }

        if (HasImpossiblePreparation(qubit))
        {
            notes.Add(new SetAside(CarriedPart.Preparation, qubit.Preparation!.MeasuredAt));
            qubit = qubit.WithoutPreparation();
        }

        notes.AddRange((qubit.SetAside ?? []).Where(note => !IsMeasuredAgain(note, qubit, keptGroups)));
        return qubit with { SetAside = notes.Count == 0 ? null : [.. notes.DistinctBy(note => note.Parameter)] };
    }

    private static bool IsMeasuredAgain(SetAside note, QubitCalibration qubit, IEnumerable<GroupDetector> groups)
    {
        if (note.Parameter == CarriedPart.Cluster)
            return false;
        if (note.Parameter == CarriedPart.Preparation)
            return qubit.Preparation is not null;
        if (note.Parameter == CarriedPart.Detector)
            return qubit.Detector is not null;
        var hasNewerDetector = qubit.Detector is { } own && (own.MeasuredAt ?? qubit.MeasuredAt) > note.MeasuredAt;
        return hasNewerDetector || groups.Any(group => group.MeasuredAt >= note.MeasuredAt);
    }

    /// <summary>Whether a carried δ_SP would make a readout error negative.</summary>
    private static bool HasImpossiblePreparation(QubitCalibration qubit)
    {
        if (qubit.Preparation is not { MeasuredAt: not null } preparation)
            return false;
        var limitVariance = Math.Min(qubit.Spam0!.Variance, qubit.Spam1!.Variance);
        var excess = preparation.Value - qubit.Spam.LargestPreparationError;
        return excess > Slack(Math.Sqrt(preparation.Variance + limitVariance));
    }

    private static bool HasContradictedDetector(QubitCalibration qubit) =>
        qubit.Detector is { MeasuredAt: not null } detector && Contradicts(qubit, ClassicalPart.Of(detector));

    private static bool IsContradicted(GroupDetector group, Dictionary<int, QubitCalibration> qubits)
    {
        foreach (var (bit, number) in group.Qubits.Index())
        {
            if (!qubits.TryGetValue(number, out var qubit) || qubit.Status == QubitStatus.Dead)
                continue;
            if (!(qubit.MeasuredAt > group.MeasuredAt))
                continue;
            if (Contradicts(qubit, ClassicalPart.Of(group, bit, qubit)))
                return true;
        }

        return false;
    }

    /// <summary>Whether a qubit's combined errors differ from those that a detector would give it.</summary>
    private static bool Contradicts(QubitCalibration qubit, ClassicalPart detector)
    {
        // Such a detector says nothing of the combined errors without a δ_SP, and is wrong if its own was.
        if (detector.PreparationKnown && (HasImpossiblePreparation(qubit) || LostItsPreparation(qubit)))
            return true;
        var (move0, move1) = qubit.Combined.Since(detector.Predict(qubit));
        return IsSignificant(move0) || IsSignificant(move1);
    }

    private static bool LostItsPreparation(QubitCalibration qubit) =>
        qubit.Preparation is null && qubit.HasSetAside(CarriedPart.Preparation);

    private static bool IsSignificant(Estimate move) => Math.Abs(move.Value) > Slack(move.StdError ?? 0);
}
