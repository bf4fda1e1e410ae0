using SpamPipeline.Core.Calibrations;
using SpamPipeline.Core.Measurements;
using SpamPipeline.Core.Mitigation.Correlated;

namespace SpamPipeline.Core.Mitigation.Inverse;

/// <summary>
/// The inverse's entries, as a diagonal for the target times one ratio for each bit in which the source differs.
/// Sums of counts times ratios are in shots, and a target's standard error in that unit is at least 1.
/// </summary>
internal sealed class PairKernel
{
    /// <summary>
    /// Terms below this many shots are dropped. Together they stay well under a tenth of a standard error.
    /// </summary>
    private const double SmallestTerm = 1e-4;

    /// <summary>
    /// Bits with a ratio above this go last, where the search has already split the outcomes into small sets.
    /// </summary>
    private const double PoorRatio = 0.12;

    private readonly ReadoutMatrix[] _matrices;

    /// <param name="observed">The outcomes.</param>
    /// <param name="matrices">One for each bit; a perfect one for a cluster's.</param>
    /// <param name="clusters">The bits that are inverted together.</param>
    public PairKernel(Outcomes observed, ReadoutMatrix[] matrices, params ClusterInverse[] clusters)
    {
        var sizes = Array.ConvertAll(matrices, LargerRatio);

        // The good bits all tie, so they keep their order.
        int[] poorLast = [.. Enumerable.Range(0, matrices.Length).OrderBy(bit => Math.Max(sizes[bit], PoorRatio))];
        Observed = sizes.Max() > PoorRatio ? observed.Select(poorLast) : observed;
        if (clusters.Length > 0)
        {
            Clusters = new ClusterKernel(observed, clusters);
            var members = clusters.SelectMany(cluster => cluster.Bits);
            Observed = Cleared(Observed, members.Select(bit => Array.IndexOf(poorLast, bit)));
        }

        _matrices = Array.ConvertAll(poorLast, bit => matrices[bit]);
        Ratios = [.. _matrices.SelectMany(matrix => new[] { Ratio(matrix, 0), Ratio(matrix, 1) })];

        // A ratio above 1 can make a term grow after it looked small.
        var mostGrowth = sizes.Aggregate(Clusters?.MostGrowth ?? 1, (growth, size) => growth * Math.Max(1, size));
        Cut = SmallestTerm / mostGrowth;

        LargestAtDistance = new double[WordBits.PerWord * observed.Words + 1];
        LargestAtDistance[0] = 1;
        foreach (var (distance, size) in sizes.OrderDescending().Index())
            LargestAtDistance[distance + 1] = LargestAtDistance[distance] * Math.Min(1, size);
    }

    /// <summary>
    /// The outcomes in their given order, with their bits in the order of <see cref="Ratios"/>. The clusters' bits are
    /// 0 here, so outcomes can repeat.
    /// </summary>
    public Outcomes Observed { get; }

    /// <summary>
    /// The places of the outcomes whose sums are wanted, which are all by default. The others' are 0.
    /// </summary>
    public int[] Targets
    {
        get => field ??= [.. Enumerable.Range(0, Observed.Count)];
        init;
    }

    /// <summary>Null if there are none.</summary>
    public ClusterKernel? Clusters { get; }

    /// <summary>Two for each bit; see <see cref="RatioAt"/>.</summary>
    public double[] Ratios { get; }

    /// <summary>The size below which a partly multiplied term is dropped.</summary>
    public double Cut { get; }

    /// <summary>
    /// A bound on the product of so many ratios, apart from the growth that <see cref="Cut"/> allows for.
    /// </summary>
    public double[] LargestAtDistance { get; }

    /// <summary>The place of a bit's ratio when the target holds this value and the source does not.</summary>
    public static int RatioAt(int bit, int targetValue) => 2 * bit + targetValue;

    /// <summary>Multiplies each target's sum by its diagonal entry, in place.</summary>
    public double[] Scaled(double[] sums)
    {
        var diagonals = new BitProduct(_matrices.Length, (bit, value) => _matrices[bit].Inverse(value, value));
        foreach (var target in Targets)
            sums[target] *= diagonals.Of(Observed[target]) * (Clusters?.Diagonal(target) ?? 1);
        return sums;
    }

    private static Outcomes Cleared(Outcomes outcomes, IEnumerable<int> bits)
    {
        var cleared = new ulong[outcomes.Words];
        foreach (var bit in bits)
            Bits.Set(cleared, bit, 1);
        ulong[] packed = [.. outcomes.Packed];
        for (var word = 0; word < cleared.Length; word++)
        {
            for (var at = word; at < packed.Length; at += cleared.Length)
                packed[at] &= ~cleared[word];
        }

        return outcomes with
        {
            Packed = packed,
        };
    }

    private static double Ratio(ReadoutMatrix matrix, int target) =>
        matrix.Inverse(target, 1 - target) / matrix.Inverse(target, target);

    private static double LargerRatio(ReadoutMatrix matrix) =>
        Math.Max(Math.Abs(Ratio(matrix, 0)), Math.Abs(Ratio(matrix, 1)));
}
