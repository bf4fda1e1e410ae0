using SpamPipeline.Core.Measurements;
using SpamPipeline.Core.Mitigation.Correlated;

namespace SpamPipeline.Core.Mitigation.Mixture;

/// <summary>
/// A number for each source outcome and each reading of it, which is a product over the bits and the clusters. It is
/// held as the unchanged reading's number, times a ratio for each bit or cluster that differs.
/// </summary>
internal sealed class ShotKernel
{
    private readonly double[] _unchanged;
    private readonly double[] _ratios;
    private readonly (ClusterInverse Cluster, double[][] Entries)[] _clusters;
    private readonly double[] _mostRatios;

    /// <param name="width">The number of bits.</param>
    /// <param name="ofBit">The factor of a bit, its source value and its read value.</param>
    /// <param name="clusters">Their factors by source and read state, which replace their members' own.</param>
    public ShotKernel(
        int width,
        Func<int, int, int, double> ofBit,
        params (ClusterInverse Cluster, double[][] Entries)[] clusters
    )
    {
        _clusters = clusters;
        _unchanged = new double[2 * width];
        _ratios = new double[2 * width];
        var sizes = new double[width];
        for (var at = 0; at < _ratios.Length; at++)
        {
            var (bit, value) = Math.DivRem(at, 2);
            _unchanged[at] = ofBit(bit, value, value);
            _ratios[at] = ofBit(bit, value, 1 - value) / _unchanged[at];
            sizes[bit] = Math.Max(sizes[bit], Math.Abs(_ratios[at]));
        }

        foreach (var (cluster, entries) in clusters)
        {
            var size = LargestRatioPerBit(entries);
            foreach (var bit in cluster.Bits)
            {
                _unchanged.AsSpan(2 * bit, 2).Fill(1);
                _ratios.AsSpan(2 * bit, 2).Fill(1);
                sizes[bit] = size;
            }
        }

        Array.Sort(sizes);
        _mostRatios = new double[width + 1];
        _mostRatios[0] = 1;
        for (var distance = 1; distance <= width; distance++)
            _mostRatios[distance] = _mostRatios[distance - 1] * sizes[^distance];
    }

    public double Unchanged(ReadOnlySpan<ulong> source)
    {
        var product = 1.0;
        for (var bit = 0; bit < _unchanged.Length / 2; bit++)
            product *= _unchanged[2 * bit + Bits.Get(source, bit)];
        foreach (var (cluster, entries) in _clusters)
        {
            var state = cluster.StateIn(source);
            product *= entries[state][state];
        }

        return product;
    }

    /// <summary>A reading's number over the unchanged one's.</summary>
    public double Ratio(ReadOnlySpan<ulong> source, ReadOnlySpan<ulong> read)
    {
        var product = 1.0;
        foreach (var bit in new DifferingBits(source, read))
            product *= _ratios[2 * bit + Bits.Get(source, bit)];
        foreach (var (cluster, entries) in _clusters)
        {
            var state = cluster.StateIn(source);
            product *= entries[state][cluster.StateIn(read)] / entries[state][state];
        }

        return product;
    }

    /// <summary>The same, or 0 if the two lie so far apart that its size cannot reach the least.</summary>
    public double RatioFrom(double least, ReadOnlySpan<ulong> source, ReadOnlySpan<ulong> read) =>
        _mostRatios[Bits.Distance(source, read)] < least ? 0 : Ratio(source, read);

    private static double LargestRatioPerBit(double[][] entries)
    {
        var largest = 0.0;
        foreach (var (source, row) in entries.Index())
        {
            foreach (var read in Enumerable.Range(0, row.Length).Where(read => read != source))
            {
                var size = Math.Abs(row[read] / row[source]);
                largest = Math.Max(largest, Math.Pow(size, 1.0 / int.PopCount(source ^ read)));
            }
        }

        return largest;
    }
}
