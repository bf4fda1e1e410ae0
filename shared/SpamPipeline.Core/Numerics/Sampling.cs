using MathNet.Numerics.Distributions;

namespace SpamPipeline.Core.Numerics;

/// <summary>Exact draws in a time logarithmic in the number of trials. MathNet's own binomial draws every trial.</summary>
internal static class Sampling
{
    /// <summary>Halves the trials at their median, which is beta-distributed, until few are left.</summary>
    public static long Binomial(Random random, long trials, double probability)
    {
        long successes = 0;
        while (trials > 32 && probability is > 0 and < 1)
        {
            var rank = (trials + 1) / 2;
            var median = Beta.Sample(random, rank, trials + 1 - rank);
            if (median < probability)
            {
                (successes, trials, probability) = (
                    successes + rank,
                    trials - rank,
                    (probability - median) / (1 - median)
                );
            }
            else
                (trials, probability) = (rank - 1, probability / median);
        }

        if (probability is <= 0 or >= 1)
            return probability <= 0 ? successes : successes + trials;
        for (; trials > 0; trials--)
            successes += random.NextDouble() < probability ? 1 : 0;
        return successes;
    }

    public static long[] Multinomial(Random random, long trials, ReadOnlySpan<double> probabilities)
    {
        var tails = new double[probabilities.Length + 1];
        for (var i = probabilities.Length - 1; i >= 0; i--)
            tails[i] = tails[i + 1] + probabilities[i];
        var counts = new long[probabilities.Length];
        for (var i = 0; i < counts.Length && trials > 0; i++)
            trials -= counts[i] = Binomial(random, trials, probabilities[i] / tails[i]);
        return counts;
    }
}
