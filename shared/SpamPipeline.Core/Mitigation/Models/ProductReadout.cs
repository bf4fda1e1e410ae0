using SpamPipeline.Core.Calibrations;
using SpamPipeline.Core.Calibrations.Results;
using SpamPipeline.Core.Measurements;
using SpamPipeline.Core.Mitigation.Correlated;
using SpamPipeline.Core.Mitigation.Distributions;

namespace SpamPipeline.Core.Mitigation.Models;

/// <summary>
/// A readout whose errors are independent between single bits and clusters. Its inverse is the product of theirs.
/// </summary>
internal sealed class ProductReadout
{
    private readonly Dictionary<int, QubitErrors> _errors;
    private readonly IReadOnlyList<ReadoutCluster> _clusters;
    private readonly Twirls? _twirls;
    private readonly double[] _flippedShares;

    /// <summary>Each bit's cluster, or null if it is read alone.</summary>
    private readonly ClusterInverse?[] _clusterOfBit;

    /// <param name="qubits">The physical qubit behind each bit.</param>
    /// <param name="errors">The errors of those, and of any others that are flipped.</param>
    /// <param name="clusters">The clusters to use.</param>
    /// <param name="twirls">The masks, if the counts are twirled.</param>
    public ProductReadout(
        IReadOnlyList<int> qubits,
        Dictionary<int, QubitErrors> errors,
        IReadOnlyList<ReadoutCluster>? clusters = null,
        Twirls? twirls = null
    )
    {
        Qubits = qubits;
        _errors = errors;
        _clusters = clusters ?? [];
        _twirls = twirls;
        _flippedShares = [.. qubits.Select((_, bit) => twirls?.FlippedShare(bit) ?? 0)];
        Clusters = [.. _clusters.Select(InverseOf)];
        _clusterOfBit = new ClusterInverse?[qubits.Count];
        foreach (var cluster in Clusters)
            Array.ForEach(cluster.Bits, bit => _clusterOfBit[bit] = cluster);
    }

    public IReadOnlyList<int> Qubits { get; }

    public ClusterInverse[] Clusters { get; }

    public ReadoutInverse Inverse
    {
        get
        {
            ReadoutMatrix Alone(int bit) => ClusterOf(bit) is null ? MatrixOf(bit, Preparation(Qubits[bit])) : default;
            ReadoutMatrix[] matrices = [.. Enumerable.Range(0, Qubits.Count).Select(Alone)];
            return new ReadoutInverse(matrices, Clusters) { StdErrors = [.. Qubits.Select(StdErrorsOf)] };
        }
    }

    /// <summary>A readout that leaves the counts as they are.</summary>
    public static ProductReadout Perfect(IReadOnlyList<int> qubits) =>
        new(qubits, qubits.Distinct().ToDictionary(qubit => qubit, _ => QubitErrors.None));

    public QubitErrors ErrorsOf(int qubit) => _errors[qubit];

    /// <summary>The δ_SP that is left in the result.</summary>
    public double Preparation(int qubit) => _errors[qubit].Preparation.Value;

    public ClusterInverse? ClusterOf(int bit) => _clusterOfBit[bit];

    /// <summary>A flip exchanges a bit's two errors, so twirled counts see each as a mixture of both.</summary>
    public ReadoutMatrix MatrixOf(int bit, double preparation)
    {
        var own = _errors[Qubits[bit]].Spam.Without(preparation);
        var (error0, error1) = Mixed(bit, own.Error0, own.Error1);
        return new ReadoutMatrix(error0, error1);
    }

    /// <summary>The chain rule, from a bit's errors as the counts saw them to its qubit's parameters.</summary>
    public QubitSlopes SlopesOf(int bit, double byError0, double byError1)
    {
        var errors = _errors[Qubits[bit]];
        var chain = errors.Spam.SlopesWithout(errors.Preparation.Value);
        var (byOwn0, byOwn1) = Mixed(bit, byError0, byError1);
        double Along(int parameter) => byOwn0 * chain[0][parameter] + byOwn1 * chain[1][parameter];
        return new QubitSlopes(Along(0), Along(1), Along(2));
    }

    /// <summary>Some bits, followed by the others that their correction needs: those of the same clusters.</summary>
    public int[] WithClusterMates(IReadOnlyList<int> bits) =>
        [.. bits.Union(bits.SelectMany(bit => ClusterOf(bit)?.Bits ?? []))];

    public ProductReadout On(int[] bits, Twirls? twirls)
    {
        var qubits = Array.ConvertAll(bits, bit => Qubits[bit]);
        return new(qubits, _errors, [.. _clusters.Where(cluster => cluster.Qubits.Any(qubits.Contains))], twirls);
    }

    private (double First, double Second) Mixed(int bit, double first, double second)
    {
        var shift = _flippedShares[bit] * (second - first);
        return (first + shift, second - shift);
    }

    private (double, double) StdErrorsOf(int qubit) =>
        _errors[qubit] switch
        {
            { Separates: true, Source: { } own } => (own.Readout0?.StdError ?? 0, own.Readout1?.StdError ?? 0),
            { Covariance: { } covariance } => (Math.Sqrt(covariance[0][0]), Math.Sqrt(covariance[1][1])),
            _ => (0, 0),
        };

    private ClusterInverse InverseOf(ReadoutCluster cluster)
    {
        var byBit = Qubits.ToList();
        var asSeen = _twirls is null ? cluster : MeasuredCluster.Averaged(cluster, byBit, _twirls);
        var measured = new MeasuredCluster(asSeen, Qubits);
        var bits = Array.ConvertAll(measured.Qubits, byBit.IndexOf);
        return new ClusterInverse(measured, bits, Array.ConvertAll(measured.Qubits, Preparation));
    }
}
