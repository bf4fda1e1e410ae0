using MathNet.Numerics.Distributions;

namespace SpamPipeline.Core.Numerics;

/// <summary>
/// Exact draws in a time logarithmic in the number of trials. MathNet's own binomial draws every trial.
/// </summary>
/// <remarks>Its beta and its variations would link OpenSSL into the engine, so they are here too.</remarks>
internal static class Sampling
{
    /// <summary>This many trials are drawn one by one.</summary>
    private const int FewTrials = 32;

    /// <summary>Halves the trials at their median, which is beta-distributed, until few are left.</summary>
    public static long Binomial(Random random, long trials, double probability)
    {
        long successes = 0;
        while (trials > FewTrials && probability is > 0 and < 1)
        {
            var rank = (trials + 1) / 2;
            var median = Beta(random, rank, trials + 1 - rank);
            if (median < probability)
            {
                // The median and all below it succeed, which leaves those above.
                successes += rank;
                trials -= rank;
                probability = (probability - median) / (1 - median);
            }
            else
            {
                // The median and all above it fail, which leaves those below.
                trials = rank - 1;
                probability /= median;
            }
        }

        if (probability <= 0)
            return successes;
        if (probability >= 1)
            return successes + trials;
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
        {
            counts[i] = Binomial(random, trials, probabilities[i] / tails[i]);
            trials -= counts[i];
        }

        return counts;
    }

    /// <summary>Different numbers below a bound, by a partial Fisher–Yates shuffle.</summary>
    public static int[] Distinct(Random random, int count, int bound)
    {
        int[] left = [.. Enumerable.Range(0, bound)];
        var chosen = new int[count];
        for (var taken = 0; taken < count; taken++)
        {
            var place = random.Next(bound - taken);
            chosen[taken] = left[place];
            left[place] = left[bound - taken - 1];
        }

        return chosen;
    }

    /// <summary>Both shapes must be at least 1.</summary>
    public static double Beta(Random random, double firstShape, double secondShape)
    {
        var first = Gamma.Sample(random, firstShape, rate: 1);
        var second = Gamma.Sample(random, secondShape, rate: 1);
        return first / (first + second);
    }
}
