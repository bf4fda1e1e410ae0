using System.Diagnostics;
using BenchmarkDotNet.Attributes;
using SpamPipeline.Core.Protocols.Crosstalk;
using SpamPipeline.Core.Tests;

namespace SpamPipeline.Benchmarks;

/// <summary>The search among 156 qubits, beside merely counting each qubit's errors in the same counts.</summary>
public class CrosstalkBenchmarks
{
    private const int Seeds = 100;

    private static readonly StringDevice Independent = new(156);
    private static readonly StringDevice Planted = Independent with
    {
        Shifts = [(140, 7, 0.03)],
        Flips = [(63, 64, 0.03)],
    };

    private readonly List<PreparedRun> _runs = Planted.Runs(seed: 1);

    /// <summary>Times a user's first fit, and counts the seeds in which the search is exactly right.</summary>
    public static int RunTargets()
    {
        var benchmarks = new CrosstalkBenchmarks();
        var clock = Stopwatch.StartNew();
        var detectable = benchmarks.Search().ClusterSearches![0].Detectable;
        var time = clock.Elapsed;
        Console.WriteLine($"The first fit took {time.TotalSeconds:F2} s, of 2 s allowed; detectable: {detectable:F3}.");

        int[] right =
        [
            SeedsRight("Planted", Planted, [7, 140, 63, 64]),
            SeedsRight("Independent", Independent, []),
            SeedsRight("Independent, with a jump of 0.02", Independent with { Jump = 0.02 }, []),
            SeedsRight("Independent, with a jump of 0.2", Independent with { Jump = 0.2 }, []),
            SeedsRight("Independent, with 8 shots a string", Independent with { Shots = 8 }, []),
        ];
        return time < TimeSpan.FromSeconds(2) && right.Min() >= 0.95 * Seeds ? 0 : 1;
    }

    [Benchmark(Baseline = true)]
    public double[][] OwnErrors() => new ErrorTally(_runs).Errors;

    [Benchmark]
    public Calibration Search() => CrosstalkFit.Of(Planted.Qubits, _runs);

    private static int SeedsRight(string name, StringDevice device, int[] clustered)
    {
        bool IsRight(int seed) =>
            (device.Fit(seed).Clusters ?? []).SelectMany(each => each.Qubits).SequenceEqual(clustered);
        var right = Enumerable.Range(0, Seeds).Count(IsRight);
        Console.WriteLine($"{name}: right in {right} of {Seeds} seeds.");
        return right;
    }
}
