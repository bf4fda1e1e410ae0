using MathNet.Numerics.Random;

namespace SpamPipeline.Testing;

/// <summary>Shots of a known distribution, before and after a readout with errors of about 1% and 2.3%.</summary>
internal sealed record Shape(Workload Work, Dictionary<string, double> Perfect)
{
    /// <param name="width">The number of bits.</param>
    /// <param name="shots">The number of shots.</param>
    /// <param name="seed">The source of the errors and the shots.</param>
    /// <param name="nextKey">Draws a true outcome.</param>
    public static Shape Draw(int width, int shots, int seed, Func<Random, string> nextKey)
    {
        var random = new Xoshiro256StarStar(seed, threadSafe: false);
        double[] Errors(double mean) => [.. Enumerable.Range(0, width).Select(_ => mean * (0.5 + random.NextDouble()))];
        return Draw(Errors(0.01), Errors(0.023), shots, random, nextKey);
    }

    public static Shape Draw(double[] error0, double[] error1, int shots, Random random, Func<Random, string> nextKey)
    {
        Dictionary<string, double> perfect = [];
        Func<int, bool> NextShot()
        {
            var key = nextKey(random);
            perfect[key] = perfect.GetValueOrDefault(key) + 1.0 / shots;
            return bit => key[^(bit + 1)] == '1';
        }

        return new Shape(Workload.Draw(error0, error1, shots, random, NextShot), perfect);
    }

    /// <summary>Bits that are each 1 with this chance.</summary>
    public static string RandomKey(Random random, int width, double ones = 0.5) =>
        string.Concat(Enumerable.Range(0, width).Select(_ => random.NextDouble() < ones ? '1' : '0'));

    public static string[] RandomKeys(int count, int width, int seed)
    {
        var random = new Xoshiro256StarStar(seed, threadSafe: false);
        return [.. Enumerable.Range(0, count).Select(_ => RandomKey(random, width))];
    }

    /// <summary>A GHZ state in which each bit has truly flipped with this chance.</summary>
    public static string GhzKey(Random random, int width, double flips = 0) =>
        RandomKey(random, width, ones: random.Next(2) == 0 ? flips : 1 - flips);

    /// <summary>The total-variation distance between two distributions.</summary>
    public static double Distance(
        IReadOnlyDictionary<string, double> first,
        IReadOnlyDictionary<string, double> second
    ) => 1 - first.Sum(each => Math.Min(each.Value, second.GetValueOrDefault(each.Key)));

    public IReadOnlyDictionary<string, double> Estimate(DistributionEstimator estimator) =>
        Work.Mitigate(new MitigationOptions { Estimator = estimator }).Probabilities;
}
