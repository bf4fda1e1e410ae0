using System.Numerics;

namespace SpamPipeline.Testing;

/// <summary>A workload of up to 128 bits as the baselines take it. They share no code with the product.</summary>
internal sealed class PackedWorkload(Workload workload)
{
    public Workload Source => workload;

    public string[] Keys { get; } = [.. workload.Keys.Keys];

    public UInt128[] Outcomes { get; } =
    [
        .. workload.Keys.Keys.Select(key =>
            key.Aggregate(UInt128.Zero, (value, digit) => value << 1 | (uint)(digit - '0'))
        ),
    ];

    public double[] Frequencies { get; } = Normalized([.. workload.Keys.Values]);

    public static int Distance(UInt128 a, UInt128 b) =>
        BitOperations.PopCount((ulong)(a ^ b)) + BitOperations.PopCount((ulong)((a ^ b) >> 64));

    /// <summary>
    /// The product, over the bits where two outcomes differ, of a ratio chosen by the first one's value there.
    /// </summary>
    public static double Ratios(UInt128 outcome, UInt128 other, double[] ratios)
    {
        var product = 1.0;
        for (var differing = outcome ^ other; differing != 0; differing &= differing - 1)
        {
            var bit = (int)UInt128.TrailingZeroCount(differing);
            product *= ratios[2 * bit + (int)(outcome >> bit & 1)];
        }

        return product;
    }

    private static double[] Normalized(int[] counts)
    {
        double shots = counts.Sum();
        return Array.ConvertAll(counts, count => count / shots);
    }
}
