using SpamPipeline.Core.Calibrations;
using SpamPipeline.Core.Calibrations.Results;

namespace SpamPipeline.Core.Knowledge;

/// <summary>Sets aside each cluster that has a dead member, or one whose newer combined errors contradict it.</summary>
internal static class ClusterContradictions
{
    public static Calibration SetAside(Calibration calibration)
    {
        var qubits = calibration.Qubits.ToDictionary(qubit => qubit.Qubit);
        var lost = (calibration.Clusters ?? []).Where(cluster => IsLost(cluster, qubits)).ToList();
        var kept = calibration.Clusters?.Except(lost).ToList();
        var settled = calibration with { Clusters = kept is [] ? null : kept };
        return settled with
        {
            Qubits = [.. calibration.Qubits.Select(qubit => WithoutOutdatedNote(Noting(qubit, lost), settled))],
        };
    }

    /// <summary>Notes on a living qubit that its cluster is among those lost, if it is.</summary>
    public static QubitCalibration Noting(QubitCalibration qubit, List<ReadoutCluster> lost)
    {
        var own = lost.Find(cluster => cluster.Qubits.Contains(qubit.Qubit));
        if (own is null || qubit.Status == QubitStatus.Dead)
            return qubit;
        return qubit with { SetAside = [.. OtherNotes(qubit), new SetAside(CarriedPart.Cluster, own.MeasuredAt)] };
    }

    private static List<SetAside> OtherNotes(QubitCalibration qubit) =>
        [.. (qubit.SetAside ?? []).Where(note => note.Parameter != CarriedPart.Cluster)];

    private static QubitCalibration WithoutOutdatedNote(QubitCalibration qubit, Calibration calibration)
    {
        if (qubit.SetAside?.FirstOrDefault(note => note.Parameter == CarriedPart.Cluster) is not { } note)
            return qubit;
        var isInCluster = (calibration.Clusters ?? []).Any(cluster => cluster.Qubits.Contains(qubit.Qubit));
        var searchesSince = (calibration.ClusterSearches ?? []).Where(search => search.MeasuredAt > note.MeasuredAt);
        if (
            !isInCluster
            && !searchesSince.Any(search => CarriedClusters.CouldShow(search, [qubit.Qubit], strength: null))
        )
        {
            return qubit;
        }

        var others = OtherNotes(qubit);
        return qubit with { SetAside = others.Count == 0 ? null : [.. others] };
    }

    private static bool IsLost(ReadoutCluster cluster, Dictionary<int, QubitCalibration> qubits)
    {
        var members = cluster.Qubits.Select(qubits.GetValueOrDefault).OfType<QubitCalibration>().ToList();
        if (members.Count(member => member.Status != QubitStatus.Dead) < cluster.Qubits.Count)
            return true;
        var newerBits = Enumerable.Range(0, members.Count).Where(bit => members[bit].MeasuredAt > cluster.MeasuredAt);
        return newerBits.Any(bit =>
            Contradicts(members, cluster, bit, asked: 0) || Contradicts(members, cluster, bit, asked: 1)
        );
    }

    /// <summary>
    /// Under crosstalk an error rightly differs from the cluster's average. It is compared with the least and the most
    /// that the states of its sweep can give.
    /// </summary>
    private static bool Contradicts(List<QubitCalibration> members, ReadoutCluster cluster, int bit, int asked)
    {
        var measured = asked == 0 ? members[bit].Spam0! : members[bit].Spam1!;
        var shares = SweptStates
            .Of(members, bit, asked)
            .Select(states => states.Select(state => ErrorIn(cluster, state, bit, measured.Value)).ToList())
            .ToList();
        var least = Mean(shares.ConvertAll(errors => errors.MinBy(error => error.Value)!));
        var most = Mean(shares.ConvertAll(errors => errors.MaxBy(error => error.Value)!));

        // An error that came out low by chance also has too small a variance.
        var understatement = least.Value / Math.Max(measured.Value, measured.StdError ?? 0);
        var varianceAtLeast = measured.Variance == 0 ? 0 : measured.Variance * understatement;
        return least.Value - measured.Value > Contradictions.Slack(Math.Sqrt(varianceAtLeast + least.Variance))
            || measured.Value - most.Value > Contradictions.Slack(Math.Sqrt(measured.Variance + most.Variance));
    }

    /// <summary>How often a bit is misread in one state. Its noise is that of the larger of the two rates.</summary>
    private static Estimate ErrorIn(ReadoutCluster cluster, int state, int bit, double measured)
    {
        var misreads = AssignmentMatrix.Misreads(cluster.Matrix, bit, state).ToList();
        var error = misreads.Sum(read => cluster.Matrix[read][state]);
        if (cluster.Shots is { } shots)
        {
            return new Estimate(
                error,
                Estimate.OfRate(Math.Min(0.5, Math.Max(error, measured)), shots[state]).StdError
            );
        }

        var variance = misreads.Sum(read => Math.Pow(cluster.StdErrors?[read][state] ?? 0, 2));
        return new Estimate(error, Math.Sqrt(variance));
    }

    private static Estimate Mean(List<Estimate> errors) =>
        new(errors.Average(error => error.Value), Math.Sqrt(errors.Sum(error => error.Variance)) / errors.Count);
}
