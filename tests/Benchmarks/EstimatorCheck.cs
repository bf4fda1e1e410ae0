using System.Diagnostics;
using System.Text.Json;

namespace SpamPipeline.Benchmarks;

/// <summary>The auto estimator's distance from the truth, time and growth, beside the inverse's.</summary>
internal static class EstimatorCheck
{
    private const double MostWorkloadSeconds = 0.5;
    private const double MostLargeSeconds = 5;
    private const double MostGrowth = 15;
    private const long MostBytes = 1_000_000_000;
    private const int LargeWidth = 127;
    private const int LargeShots = 100_000;

    private static readonly Dictionary<string, double> MostDistances = new()
    {
        ["dense-10"] = 0.22,
        ["product-16"] = 0.10,
        ["w-30"] = 0.03,
        ["chemistry-40"] = 0.16,
        ["zipf-60"] = 0.21,
        ["peaks-40"] = 0.15,
        ["peaks-80"] = 0.18,
        ["peaks-156"] = 0.25,
        ["ghz-100"] = 0.01,
        ["broken-ghz-50"] = 0.10,
        ["ghz-400"] = 0.05,
    };

    /// <param name="folders">
    /// One for each seed. Each holds NAME.json for every workload, with its errors, counts, truth and perfect counts.
    /// </param>
    public static int Run(string[] folders)
    {
        List<bool> met = [];
        if (folders.Length > 0)
            met.AddRange(MostDistances.Select(target => CheckWorkload(target.Key, target.Value, folders)));
        met.AddRange(LargeShapes().Select(shape => CheckLarge(shape.Name, shape.NextKey)));
        var peak = Process.GetCurrentProcess().PeakWorkingSet64;
        Console.WriteLine($"Peak memory, with the inputs: {peak / 1e6:F0} MB");
        return met.TrueForAll(isMet => isMet) && peak < MostBytes ? 0 : 1;
    }

    private static bool CheckWorkload(string name, double mostDistance, string[] folders)
    {
        var runs = folders.Select(folder => Measure(Path.Combine(folder, name + ".json"))).ToList();
        var distance = runs.Average(run => run.Auto);
        var seconds = runs.Max(run => run.Seconds);
        Console.WriteLine(
            $"{name}: raw {runs.Average(run => run.Raw):F3}, inverse {runs.Average(run => run.Inverse):F3}, "
                + $"auto {distance:F3} (target {mostDistance}), perfect {runs.Average(run => run.Perfect):F3}; "
                + $"auto's slowest seed {1000 * seconds:F0} ms"
        );
        return distance <= mostDistance && seconds < MostWorkloadSeconds;
    }

    private static (double Raw, double Inverse, double Auto, double Perfect, double Seconds) Measure(string path)
    {
        var file = JsonSerializer.Deserialize<JsonElement>(File.ReadAllBytes(path));
        Dictionary<string, double> Shares(string field)
        {
            var values = file.GetProperty(field).Deserialize<Dictionary<string, double>>()!;
            var total = values.Values.Sum();
            return values.ToDictionary(each => each.Key, each => each.Value / total);
        }

        var shape = new Shape(Workload.Load(path), Shares("perfect"));
        var truth = Shares("truth");
        return (
            Shape.Distance(Shares("counts"), truth),
            Shape.Distance(shape.Estimate(DistributionEstimator.Inverse), truth),
            Shape.Distance(shape.Estimate(DistributionEstimator.Auto), truth),
            Shape.Distance(shape.Perfect, truth),
            Seconds(shape, DistributionEstimator.Auto)
        );
    }

    private static IEnumerable<(string Name, Func<Random, string> NextKey)> LargeShapes()
    {
        var peaks = Shape.RandomKeys(count: 20_000, LargeWidth, seed: 1);
        yield return ("GHZ", random => Shape.GhzKey(random, LargeWidth));
        yield return ("GHZ with 1% true flips", random => Shape.GhzKey(random, LargeWidth, flips: 0.01));
        yield return ("500 peaks", random => peaks[random.Next(500)]);
        yield return ("20,000 peaks by Zipf's law", random => peaks[(int)Math.Pow(peaks.Length, random.NextDouble())]);
        yield return ("Uniform", random => Shape.RandomKey(random, LargeWidth));
    }

    private static bool CheckLarge(string name, Func<Random, string> nextKey)
    {
        var tenth = Seconds(Shape.Draw(LargeWidth, LargeShots / 10, seed: 1, nextKey), DistributionEstimator.Auto);
        var shape = Shape.Draw(LargeWidth, LargeShots, seed: 1, nextKey);
        var seconds = Seconds(shape, DistributionEstimator.Auto);
        Console.WriteLine(
            $"{name}, {LargeShots:N0} shots: auto {seconds:F2} s, {seconds / tenth:F1} times a tenth of the shots; "
                + $"inverse {Seconds(shape, DistributionEstimator.Inverse):F2} s"
        );
        return seconds < MostLargeSeconds && seconds <= MostGrowth * tenth;
    }

    /// <summary>The least of three whole calls.</summary>
    private static double Seconds(Shape shape, DistributionEstimator estimator)
    {
        double Once(int _)
        {
            var start = Stopwatch.GetTimestamp();
            shape.Estimate(estimator);
            return Stopwatch.GetElapsedTime(start).TotalSeconds;
        }

        return Enumerable.Range(0, 3).Min(Once);
    }
}
