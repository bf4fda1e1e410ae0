using SpamPipeline.Core.Knowledge;
using SpamPipeline.Core.Mitigation.Correlated;

namespace SpamPipeline.Core.Mitigation.Models;

/// <summary>How one value of a <see cref="ProductModel"/> depends on all that is uncertain in its errors.</summary>
internal sealed class Sensitivity
{
    private readonly ProductReadout _readout;
    private readonly Dictionary<int, QubitSlopes> _byQubit = [];
    private readonly List<(int Qubit, QubitSlopes Slopes, DateTimeOffset? MeasuredAt)> _ofClusters = [];
    private double _clusterVariance;

    /// <param name="readout">The errors.</param>
    /// <param name="inverted">The observable, with its factors' slopes.</param>
    /// <param name="byFlips">The slopes by δ_SP that come through the circuits' weights.</param>
    public Sensitivity(
        ProductReadout readout,
        InvertedObservable inverted,
        IEnumerable<(int Qubit, double Slope)> byFlips
    )
    {
        _readout = readout;
        foreach (var slopes in inverted.SlopesByBit())
        {
            Add(readout.Qubits[slopes.Bit], readout.SlopesOf(slopes.Bit, slopes.ByError0, slopes.ByError1));
            AddFlippedShare(slopes);
        }

        foreach (var (cluster, slopes) in inverted.SlopesByCluster())
            AddCluster(cluster, slopes);
        foreach (var (qubit, slope) in byFlips)
            Add(qubit, new QubitSlopes { ByPreparation = slope });
    }

    /// <summary>A qubit that is measured twice has both bits' slopes.</summary>
    public IReadOnlyDictionary<int, QubitSlopes> ByQubit => _byQubit;

    /// <summary>A cluster's matrix and its members' δ_SP come from different circuits, and are independent.</summary>
    public double CalibrationVariance => _clusterVariance + QubitErrors.Variance(_byQubit, _readout.ErrorsOf);

    /// <summary>The sum of the squared slopes by the share of shots in which each bit was flipped.</summary>
    public double ToFlippedShares { get; private set; }

    public Leeway Unmeasured { get; private set; }

    /// <summary>What can drift, given each δ_SP. The larger that is, the smaller the readout's errors.</summary>
    public IEnumerable<Exposure> Exposures(Func<int, double> preparation)
    {
        var alone = _byQubit.Select(each => (each.Key, each.Value, MeasuredAt: (DateTimeOffset?)null));
        foreach (var (qubit, slopes, measuredAt) in alone.Concat(_ofClusters))
        {
            var errors = _readout.ErrorsOf(qubit);
            var (share0, share1) = errors.ReadoutSharesAt(preparation(qubit));
            if (errors.Source is { } source)
                yield return Exposure.Of(source, share0 * slopes.BySpam0, share1 * slopes.BySpam1, measuredAt);
        }
    }

    private void Add(int qubit, QubitSlopes slopes) => _byQubit[qubit] = _byQubit.GetValueOrDefault(qubit) + slopes;

    private void AddFlippedShare(BitSlopes slopes)
    {
        var spam = _readout.ErrorsOf(_readout.Qubits[slopes.Bit]).Spam;
        ToFlippedShares += Math.Pow((spam.Error1 - spam.Error0) * (slopes.ByError0 - slopes.ByError1), 2);
    }

    private void AddCluster(ClusterInverse cluster, ClusterSlopes slopes)
    {
        _clusterVariance += slopes.Variance;
        var (below, above) = slopes.UnmeasuredShifts();
        Unmeasured += new Leeway(-below, above);
        foreach (var (member, bit) in cluster.Bits.Index())
        {
            var qubit = _readout.Qubits[bit];
            Add(qubit, new QubitSlopes { ByPreparation = slopes.ByPreparation[member] });

            // An error's rise of ε acts as ε/contrast of further misreads.
            var contrast = _readout.ErrorsOf(qubit).Spam.Contrast;
            var (further0, further1) = slopes.OfMember(member);
            var own = new BitSlopes(bit, further0 / contrast, further1 / contrast);
            var byParameter = _readout.SlopesOf(bit, own.ByError0, own.ByError1);
            _ofClusters.Add((qubit, byParameter, cluster.Measured.Cluster.MeasuredAt));
            AddFlippedShare(own);
        }
    }
}
