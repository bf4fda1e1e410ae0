using SpamPipeline.Core.Calibrations.Results;
using SpamPipeline.Core.Diagnostics;

namespace SpamPipeline.Core.Mitigation.Correlated;

/// <summary>Chooses the clusters that a circuit's bits can be corrected with, and says what that assumes.</summary>
internal sealed class ClusterChoice
{
    private readonly List<ReadoutCluster> _used = [];
    private readonly List<Warning> _warnings = [];

    /// <param name="clusters">The calibration's.</param>
    /// <param name="qubits">The physical qubit behind each bit.</param>
    public ClusterChoice(IEnumerable<ReadoutCluster> clusters, IReadOnlyList<int> qubits)
    {
        var unusable = new List<ReadoutCluster>();
        foreach (var cluster in clusters.Where(cluster => cluster.Qubits.Any(qubits.Contains)))
            (CanUse(cluster, qubits) ? _used : unusable).Add(cluster);

        var partial = _used.FindAll(cluster => !cluster.Qubits.All(qubits.Contains));
        if (partial.Count > 0)
            _warnings.Add(Partial(partial, qubits));
        if (unusable.Count > 0)
            _warnings.Add(Unusable(unusable));
    }

    public IReadOnlyList<ReadoutCluster> Used => _used;

    public IReadOnlyList<Warning> Warnings => _warnings;

    private static bool CanUse(ReadoutCluster cluster, IReadOnlyList<int> qubits)
    {
        var measured = new MeasuredCluster(cluster, qubits);
        var members = measured.Qubits.Length;
        var readsEachOnce = qubits.Count(cluster.Qubits.Contains) == members;
        return readsEachOnce && new ClusterInverse(measured, new int[members], new double[members]).IsUsable;
    }

    private static string Names(IEnumerable<ReadoutCluster> clusters) =>
        string.Join(", ", clusters.Select(cluster => $"[{Require.List(cluster.Qubits)}]"));

    private static Warning Partial(List<ReadoutCluster> clusters, IReadOnlyList<int> qubits)
    {
        var unmeasured = clusters.SelectMany(cluster => cluster.Qubits).Except(qubits);
        return WarningCode.PartialCluster.Saying(
            $"Qubit {Require.List(unmeasured)} of the cluster {Names(clusters)} has no bit here, so it was taken to be "
                + "idle in 0. The intervals allow for any state of it, and the values and stdError do not. "
                + "If your circuit acts on it, measure it too."
        );
    }

    private static Warning Unusable(List<ReadoutCluster> clusters) =>
        WarningCode.CorrelationsIgnored.Saying(
            $"The cluster {Names(clusters)} was not used: a member is measured twice, or its matrix cannot be "
                + "inverted. Its qubits were corrected one by one, so results can be off by more than their error bars."
        );
}
