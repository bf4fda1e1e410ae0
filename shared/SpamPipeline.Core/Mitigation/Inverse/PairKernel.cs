using System.Numerics;
using SpamPipeline.Core.Calibrations;
using SpamPipeline.Core.Measurements;

namespace SpamPipeline.Core.Mitigation.Inverse;

/// <summary>
/// The inverse's entries, as a diagonal for the target times one ratio for each bit in which the source differs.
/// Sums of counts times ratios are in shots, and a target's standard error in that unit is at least 1.
/// </summary>
internal sealed class PairKernel
{
    /// <summary>Terms below this many shots are dropped. Together they stay well under a tenth of a standard error.</summary>
    private const double SmallestTerm = 1e-4;

    /// <summary>Bits with a ratio above this go last, where the search has already split the outcomes into small sets.</summary>
    private const double PoorRatio = 0.12;

    private readonly ReadoutMatrix[] _matrices;

    public PairKernel(Outcomes observed, ReadoutMatrix[] matrices)
    {
        static double Ratio(ReadoutMatrix matrix, int target) =>
            matrix.Inverse(target, 1 - target) / matrix.Inverse(target, target);
        var sizes = Array.ConvertAll(matrices, matrix =>
            Math.Max(Math.Abs(Ratio(matrix, 0)), Math.Abs(Ratio(matrix, 1)))
        );
        int[] order = [.. Enumerable.Range(0, matrices.Length).OrderBy(bit => Math.Max(sizes[bit], PoorRatio))];
        Observed = sizes.Max() > PoorRatio ? observed.Select(order) : observed;
        _matrices = Array.ConvertAll(order, bit => matrices[bit]);
        Ratios = [.. _matrices.SelectMany(matrix => new[] { Ratio(matrix, 0), Ratio(matrix, 1) })];

        // A ratio above 1 can make a term grow after it looked small.
        Cut = SmallestTerm / sizes.Aggregate(1.0, (growth, size) => growth * Math.Max(1, size));
        LargestAtDistance = new double[64 * observed.Words + 1];
        LargestAtDistance[0] = 1;
        foreach (var (index, size) in sizes.OrderDescending().Index())
            LargestAtDistance[index + 1] = LargestAtDistance[index] * Math.Min(1, size);
    }

    /// <summary>The outcomes in their given order, with their bits in the order of <see cref="Ratios"/>.</summary>
    public Outcomes Observed { get; }

    /// <summary>At 2·bit + t, the ratio when the target holds t and the source does not.</summary>
    public double[] Ratios { get; }

    public double Cut { get; }

    /// <summary>A bound on the product of so many ratios, apart from the growth that <see cref="Cut"/> allows for.</summary>
    public double[] LargestAtDistance { get; }

    /// <summary>Multiplies each target's sum by its diagonal entry, in place.</summary>
    public double[] Scaled(double[] sums)
    {
        var allZero = _matrices.Aggregate(1.0, (product, matrix) => product * matrix.Inverse(0, 0));
        var bytes = (_matrices.Length + 7) / 8;
        var table = new double[256 * bytes];
        for (var i = 0; i < table.Length; i++)
        {
            var bit = 8 * (i >> 8) + BitOperations.TrailingZeroCount(i);
            table[i] =
                (i & 255) == 0 || bit >= _matrices.Length
                    ? 1
                    : table[i & (i - 1)] * _matrices[bit].Inverse(1, 1) / _matrices[bit].Inverse(0, 0);
        }

        for (var i = 0; i < sums.Length; i++)
        {
            var outcome = Observed[i];
            var diagonal = allZero;
            for (var b = 0; b < bytes; b++)
                diagonal *= table[b << 8 | (byte)(outcome[b >> 3] >> 8 * b)];
            sums[i] *= diagonal;
        }

        return sums;
    }
}
