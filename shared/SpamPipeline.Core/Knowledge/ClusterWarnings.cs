using SpamPipeline.Core.Calibrations.Results;
using SpamPipeline.Core.Diagnostics;
using SpamPipeline.Core.Numerics;

namespace SpamPipeline.Core.Knowledge;

/// <summary>What a result's clusters account for, and what they leave in doubt.</summary>
internal static class ClusterWarnings
{
    /// <summary>For an analysis that does not use clusters, if any of its qubits is in one.</summary>
    public static IEnumerable<Warning> Unused(
        IEnumerable<ReadoutCluster> clusters,
        IEnumerable<int> qubits,
        string analysis
    )
    {
        var members = clusters.SelectMany(cluster => cluster.Qubits).Intersect(qubits).Order().ToList();
        if (members.Count == 0)
            yield break;
        yield return WarningCode.CorrelationsIgnored.Saying(
            $"Qubit {Require.List(members)} is in a cluster of correlated readout. {analysis} does not use clusters, "
                + "so results can be off by more than their error bars. The combined, readout and separate methods "
                + "of mitigation use them, and tomography can use a detector sweep of the group."
        );
    }

    public static Warning? UnknownErrors(Reliance reliance)
    {
        var unknown = reliance.Clusters.Where(cluster => cluster.StdErrors is null).ToList();
        if (!reliance.HasErrorBars || unknown.Count == 0)
            return null;
        return WarningCode.CalibrationErrorUnknown.Saying(
            $"The cluster of qubit {Require.List(unknown.SelectMany(cluster => cluster.Qubits))} has no standard "
                + "errors, so the error bars leave its uncertainty out. Import it with its shots, or run a crosstalk "
                + "sweep."
        );
    }

    /// <summary>Whether a cluster in use moves a qubit's errors by as much as its readout checks found.</summary>
    public static bool HoldsCrosstalk(Reliance reliance, QubitCalibration qubit)
    {
        if (qubit.ReadoutChecks is not { } checks || reliance.ClusterOf(qubit.Qubit) is not { } cluster)
            return false;
        var limit = Significance.MostStdErrors(2 * reliance.Qubits.Count);
        var held = MostChange(cluster, cluster.Qubits.ToList().IndexOf(qubit.Qubit), limit);
        bool IsHeld(Estimate effect) => Math.Abs(effect.Value) - limit * Math.Sqrt(effect.Variance) <= held;
        return IsHeld(checks.NeighbourDiffers) && IsHeld(checks.NeighbourExcited);
    }

    /// <summary>
    /// How far the others' states can move a member's error, allowing so many standard errors. Like the checks, it is
    /// the mean over the member's own two states.
    /// </summary>
    private static double MostChange(ReadoutCluster cluster, int member, double stdErrors)
    {
        var states = Enumerable.Range(0, cluster.Matrix.Length).ToList();
        IEnumerable<int> Misreadings(int state) => states.Where(read => IndexDigits.IsSet(read ^ state, member));
        double Error(int state) => Misreadings(state).Sum(read => cluster.Matrix[read][state]);
        double Variance(int state) => Misreadings(state).Sum(read => Math.Pow(cluster.StdErrors?[read][state] ?? 0, 2));

        var byOwnState = states.GroupBy(state => IndexDigits.Bit(state, member));
        var change = byOwnState.Average(alike => alike.Max(Error) - alike.Min(Error));
        return change + stdErrors * Math.Sqrt(states.Average(Variance));
    }
}
