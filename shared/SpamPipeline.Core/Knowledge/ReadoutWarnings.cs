using SpamPipeline.Core.Calibrations.Results;
using SpamPipeline.Core.Devices;
using SpamPipeline.Core.Diagnostics;
using SpamPipeline.Core.Numerics;
using static System.FormattableString;

namespace SpamPipeline.Core.Knowledge;

/// <summary>Warns when the readout circuits showed that qubits' errors are not their own, or not steady.</summary>
internal static class ReadoutWarnings
{
    private const string Advice =
        "Run a crosstalk sweep, whose clusters mitigation uses, or use other qubits. "
        + "For tomography, run a detector sweep of the group.";

    public static Warning? Crosstalk(Reliance reliance)
    {
        var qubits = reliance.Qubits.Where(reliance.ReadsAlone).ToList();
        qubits.RemoveAll(qubit => ClusterWarnings.HoldsCrosstalk(reliance, qubit));
        var found = Find(qubits, checks => checks.NeighbourDiffers) ?? Find(qubits, checks => checks.NeighbourExcited);
        if (found is null)
            return null;
        return WarningCode.ReadoutCrosstalk.Saying(
            Invariant($"The errors of qubit {found.Qubits} change by {found.Size:G2} with a neighbour's state. ")
                + "No cluster in use holds that, so results can be off by more than their error bars, most of all "
                + $"long parities. {Advice}"
        );
    }

    /// <summary>Errors that come together bias what is read from both qubits, and the δ_SP of either.</summary>
    public static Warning? CorrelatedErrors(Reliance reliance)
    {
        var used = reliance.Qubits.Select(qubit => qubit.Qubit).ToHashSet();
        var withPartner = reliance.Qubits.Where(qubit =>
            qubit.ReadoutChecks?.Partner is { } partner && used.Contains(partner)
        );

        var apart = withPartner
            .Concat(reliance.Separated)
            .Where(qubit => reliance.ReadsAlone(qubit) && !SharesClusterWithPartner(reliance, qubit));
        if (FindJointErrors(apart) is not { } found)
            return null;
        return WarningCode.ReadoutCrosstalk.Saying(
            Invariant($"Qubit {found.Qubits} and a neighbour are misread together in {found.Size:G2} of shots, ")
                + "beyond chance. No cluster in use holds that, so results can be off by more than their error "
                + $"bars. {Advice}"
        );
    }

    /// <summary>A cluster corrects a pair's joint errors in the counts, but not in the fit that gave δ_SP.</summary>
    public static Warning? PreparationInCluster(Reliance reliance)
    {
        var fittedAsPair = reliance.Separated.Where(qubit => qubit.Separate is not null && !qubit.UsesRepeat);
        if (FindJointErrors(fittedAsPair.Where(qubit => SharesClusterWithPartner(reliance, qubit))) is not { } found)
            return null;
        return WarningCode.ReadoutCrosstalk.Saying(
            $"Qubit {found.Qubits} and its ancilla are misread together. Their cluster holds that, but the separate "
                + "protocol took them to be independent, so their preparation errors can be off. Run a repeat sweep."
        );
    }

    /// <summary>A group's POVM excuses only the crosstalk that it holds.</summary>
    public static Warning? UnexplainedCrosstalk(Reliance reliance)
    {
        IEnumerable<QubitCalibration> Unexplained(GroupDetector group)
        {
            var members = group.Qubits.Select(number => reliance.Qubits.First(qubit => qubit.Qubit == number));
            return new GroupCrosstalk(group, [.. members]).Unexplained(reliance.Qubits.Count);
        }

        var qubits = reliance.JointlyRead.SelectMany(Unexplained).Select(qubit => qubit.Qubit).Order().ToList();
        if (qubits.Count == 0)
            return null;
        return WarningCode.ReadoutCrosstalk.Saying(
            $"The latest sweep found other crosstalk on qubit {Require.List(qubits)} than its group's POVM holds. "
                + "It has changed or comes from outside the group, so results can be off by more than their error "
                + "bars. Run a detector sweep of the group, with any neighbour that disturbs it."
        );
    }

    public static Warning? Drift(IReadOnlyList<QubitCalibration> qubits)
    {
        if (Find([.. qubits.Where(HoldsValuesOfCheckedSweep)], checks => checks.Drift) is not { } found)
            return null;
        return WarningCode.DriftInSweep.Saying(
            Invariant($"The errors of qubit {found.Qubits} moved by {found.Size:G2} while they were measured, ")
                + "so their mean holds less well than its error bar says. Sweep again, close to your own circuits."
        );
    }

    private static bool SharesClusterWithPartner(Reliance reliance, QubitCalibration qubit) =>
        qubit.ReadoutChecks?.Partner is { } partner
        && reliance.ClusterOf(qubit.Qubit)?.Qubits.Contains(partner) is true;

    /// <summary>Both qubits of a pair hold the same test, which must count once.</summary>
    private static Finding? FindJointErrors(IEnumerable<QubitCalibration> qubits)
    {
        var onePerPair = qubits.DistinctBy(qubit => new Edge(qubit.Qubit, qubit.ReadoutChecks?.Partner ?? qubit.Qubit));
        return Find([.. onePerPair], checks => checks.JointErrors);
    }

    /// <summary>Crosstalk outlasts the sweep that found it. Its drift matters only while its values are held.</summary>
    private static bool HoldsValuesOfCheckedSweep(QubitCalibration qubit)
    {
        if (qubit.ReadoutChecks?.MeasuredAt is not { } time)
            return true;
        return qubit.Preparation?.MeasuredAt == time || qubit.Detector?.MeasuredAt == time;
    }

    /// <summary>
    /// The qubits whose own test fails. If there are none, all of them when their tests fail together: an effect too
    /// small to see in one qubit still adds up in a wide result.
    /// </summary>
    private static Finding? Find(IReadOnlyList<QubitCalibration> qubits, Func<ReadoutChecks, Estimate?> test)
    {
        var tested = new List<(int Qubit, Estimate Effect)>();
        foreach (var qubit in qubits)
        {
            if (qubit.ReadoutChecks is { } checks && test(checks) is { } effect)
                tested.Add((qubit.Qubit, effect));
        }

        if (tested.Count == 0)
            return null;
        var limit = Significance.MostStdErrors(2 * tested.Count);
        var failed = tested.FindAll(each => Math.Abs(each.Effect.InStdErrors) > limit);
        var together = tested.Sum(each => each.Effect.InStdErrors) / Math.Sqrt(tested.Count);
        if (failed.Count == 0 && Math.Abs(together) > Significance.MostStdErrors(2))
            failed = tested;
        if (failed.Count == 0)
            return null;
        var size = failed.Average(each => Math.Abs(each.Effect.Value));
        return new Finding(Require.List(failed.Select(each => each.Qubit)), size);
    }

    private sealed record Finding(string Qubits, double Size);
}
