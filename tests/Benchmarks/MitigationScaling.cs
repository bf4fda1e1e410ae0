using System.Diagnostics;
using MathNet.Numerics.Random;
using SpamPipeline.Core.Measurements;

namespace SpamPipeline.Benchmarks;

/// <summary>How the time and memory of the auto estimator grow with the shots, on a whole device.</summary>
internal static class MitigationScaling
{
    private const int Width = 156;
    private const int Shots = 100_000;
    private const int TimesShots = 10;
    private const double MostGrowth = 13;
    private const long MostBytes = 1_000_000_000;
    private const int Repeats = 3;
    private const int ShotsInPiece = 1000;

    private static readonly MitigationOptions Auto = new() { Estimator = DistributionEstimator.Auto };

    public static int Run()
    {
        var peaks = Shape.RandomKeys(count: 500, Width, seed: 1);
        bool[] met =
        [
            Check("GHZ", random => Shape.GhzKey(random, Width)),
            Check("GHZ with 0.2% true flips", random => Shape.GhzKey(random, Width, flips: 0.002)),
            Check("500 peaks", random => peaks[random.Next(peaks.Length)]),
            Check("Uniform", random => Shape.RandomKey(random, Width)),
        ];
        using var process = Process.GetCurrentProcess();
        Console.WriteLine($"Peak memory: {process.PeakWorkingSet64 / 1e6:F0} MB");
        return met.All(isMet => isMet) && process.PeakWorkingSet64 < MostBytes ? 0 : 1;
    }

    private static bool Check(string name, Func<Random, string> nextKey)
    {
        var random = new Xoshiro256StarStar(1, threadSafe: false);
        var (error0, error1) = ClusteredDevice.Errors(Width, random);
        var device = new Workload(error0, error1, []);
        var mitigator = new Mitigator(device.Calibration);

        Counts NextPiece() => Counts.From(Shape.Draw(error0, error1, ShotsInPiece, random, nextKey).Work.Keys);
        double Seconds(Counts counts) =>
            Enumerable
                .Range(0, Repeats)
                .Min(_ => ProcessorSeconds(() => mitigator.Mitigate(counts, device.Qubits, Auto)));

        var (few, many) = (Draw(Shots, NextPiece), Draw(TimesShots * Shots, NextPiece));
        var ofMany = Seconds(many);
        var ofFew = Seconds(few);
        Console.WriteLine(
            $"{name}: {ofFew:F3} s, and {ofMany:F3} s for {many.Shots:N0} shots: {ofMany / ofFew:F1} times"
        );
        return ofMany <= MostGrowth * ofFew;
    }

    /// <summary>In pieces, so that the input's strings take none of the memory.</summary>
    private static Counts Draw(int shots, Func<Counts> nextPiece)
    {
        var table = new OutcomeTable(Width);
        for (var drawn = 0; drawn < shots; drawn += ShotsInPiece)
        {
            var piece = nextPiece().Outcomes;
            for (var i = 0; i < piece.Count; i++)
                table.Add(piece[i], piece.Weights[i]);
        }

        return new Counts(table.ToOutcomes());
    }

    /// <summary>That of a mitigation, and of writing each key of its probabilities.</summary>
    private static double ProcessorSeconds(Func<MitigationResult> mitigate)
    {
        GC.Collect();
        var start = Environment.CpuUsage.TotalTime;
        _ = mitigate().Probabilities.Sum(each => each.Value);
        return (Environment.CpuUsage.TotalTime - start).TotalSeconds;
    }
}
