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

    /// <summary>Gives each living qubit a result that another group than its own measured.</summary>
    public static Calibration Gather<T>(
        Calibration calibration,
        IReadOnlyList<GroupFit> fits,
        Func<QubitCalibration, T?> resultOf,
        Func<QubitCalibration, T?, QubitCalibration> withResult
    )
        where T : QubitResult
    {
        var results = fits.SelectMany(fit => fit.Qubits).ToLookup(qubit => qubit.Qubit, resultOf);
        QubitCalibration Completed(QubitCalibration qubit) =>
            qubit.Status == QubitStatus.Dead
                ? qubit
                : withResult(qubit, results[qubit.Qubit].OfType<T>().FirstOrDefault());
        return calibration with { Qubits = [.. calibration.Qubits.Select(Completed)] };
    }

    /// <summary>A copy with each qubit replaced by a function of it and of its bit in the group.</summary>
    public GroupFit WithEachQubit(Func<QubitCalibration, int, QubitCalibration> update) =>
        this with
        {
            Qubits = [.. Qubits.Select(update)],
        };
}
