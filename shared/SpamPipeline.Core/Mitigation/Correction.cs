using SpamPipeline.Core.Calibrations;
using SpamPipeline.Core.Calibrations.Results;
using SpamPipeline.Core.Knowledge;
using SpamPipeline.Core.Mitigation.Correlated;
using SpamPipeline.Core.Mitigation.Distributions;

namespace SpamPipeline.Core.Mitigation;

/// <summary>
/// One request's view of a calibration: the matrix to invert for each bit or cluster, and the weight of each circuit.
/// </summary>
internal sealed class Correction
{
    private readonly KnownErrors _calibrated;
    private readonly IEnumerable<IReadOnlyList<int>> _flipped;

    public Correction(
        KnownErrors calibrated,
        IReadOnlyList<int> qubits,
        MitigationMethod method,
        IEnumerable<IReadOnlyList<int>> flipped,
        IEnumerable<ReadoutCluster>? clusters = null
    )
    {
        _calibrated = calibrated;
        _flipped = flipped;
        Qubits = qubits;
        Method = method;
        Matrices = [.. qubits.Select(MatrixToInvert)];
        Clusters = [.. (clusters ?? []).Select(InverseOf)];
        foreach (var bit in Clusters.SelectMany(cluster => cluster.Bits))
            Matrices[bit] = new ReadoutMatrix(0, 0);
        Expansion = new PreparationExpansion(flipped, Preparation);
    }

    /// <summary>The physical qubit behind each bit.</summary>
    public IReadOnlyList<int> Qubits { get; }

    public MitigationMethod Method { get; }

    /// <summary>A bit that is inverted with its cluster has a perfect one.</summary>
    public ReadoutMatrix[] Matrices { get; }

    public ClusterInverse[] Clusters { get; }

    public PreparationExpansion Expansion { get; }

    /// <summary>Whether the result rests on the split of the combined errors into preparation and readout.</summary>
    public bool Separates => Method is MitigationMethod.Readout or MitigationMethod.Separate;

    /// <summary>The measured and the flipped qubits, each once.</summary>
    public IEnumerable<QubitCalibration> Used => Qubits.Union(Expansion.Qubits).Select(Usable);

    public Reliance Reliance
    {
        get
        {
            var used = Used.ToList();
            var clusters = Array.ConvertAll(Clusters, cluster => cluster.Measured.Cluster);
            return new Reliance(used)
            {
                Separated = Separates ? used : [],
                Clusters = clusters,
                Fits = Array.ConvertAll(clusters, UsedFit.Of),
            };
        }
    }

    /// <summary>Some bits, followed by the others that their correction needs: those of the same clusters.</summary>
    public int[] WithClusterMates(IReadOnlyList<int> bits) =>
        [.. bits.Union(ClustersOn(bits).SelectMany(cluster => cluster.Bits))];

    public Correction OnBits(IReadOnlyList<int> bits)
    {
        var clusters = ClustersOn(bits).Select(cluster => cluster.Measured.Cluster);
        return new(_calibrated, [.. bits.Select(bit => Qubits[bit])], Method, _flipped, clusters);
    }

    public ReadoutInverse Inverse =>
        new(Matrices, Clusters) { StdErrors = [.. Qubits.Select(Usable).Select(StdErrorsOf)] };

    private (double, double) StdErrorsOf(QubitCalibration qubit) =>
        Separates
            ? (qubit.Readout0?.StdError ?? 0, qubit.Readout1?.StdError ?? 0)
            : (qubit.Spam0?.StdError ?? 0, qubit.Spam1?.StdError ?? 0);

    public QubitCalibration Usable(int qubit) => _calibrated.Usable(qubit);

    public double Preparation(int qubit) => _calibrated.Preparation(qubit);

    private IEnumerable<ClusterInverse> ClustersOn(IReadOnlyList<int> bits) =>
        Clusters.Where(cluster => cluster.Bits.Any(bits.Contains));

    private ClusterInverse InverseOf(ReadoutCluster cluster)
    {
        var measured = new MeasuredCluster(cluster, Qubits);
        var bits = Array.ConvertAll(measured.Qubits, Qubits.ToList().IndexOf);
        var preparationErrors = Array.ConvertAll(measured.Qubits, qubit => Separates ? Preparation(qubit) : 0);
        return new ClusterInverse(measured, bits, preparationErrors);
    }

    private ReadoutMatrix MatrixToInvert(int qubit)
    {
        var combined = Usable(qubit).Spam;
        return Separates ? combined.Without(Preparation(qubit)) : combined;
    }
}
