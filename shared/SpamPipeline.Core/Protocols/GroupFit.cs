using SpamPipeline.Core.Calibrations.Results;

namespace SpamPipeline.Core.Protocols;

/// <summary>What the crosstalk protocol searched and found; each null if nothing.</summary>
internal sealed record CrosstalkFinding(
    IReadOnlyList<ClusterSearch>? Searches = null,
    IReadOnlyList<ReadoutCluster>? Clusters = null
);

/// <summary>A group's estimates, with its qubits in the group's order.</summary>
internal sealed record GroupFit(IReadOnlyList<QubitCalibration> Qubits, CouplerCalibration? Coupler = null)
{
    /// <summary>A named group's counts by state and outcome.</summary>
    public double[][]? DetectorCounts { get; init; }

    public GroupNoise? Pauli { get; init; }

    public JointPreparation? Joint { get; init; }

    public CrosstalkFinding? Crosstalk { get; init; }

    /// <summary>A copy with each qubit replaced by a function of it and of its bit in the group.</summary>
    public GroupFit WithEachQubit(Func<QubitCalibration, int, QubitCalibration> update) =>
        this with
        {
            Qubits = [.. Qubits.Select(update)],
        };
}
