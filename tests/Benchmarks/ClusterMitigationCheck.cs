using System.Diagnostics;
using MathNet.Numerics.Random;

namespace SpamPipeline.Benchmarks;

/// <summary>
/// Times GHZ-100 with ten clusters of three qubits against the same counts without them, and against a device with
/// none, whose counts hold fewer outcomes.
/// </summary>
internal static class ClusterMitigationCheck
{
    private const int Width = 100;
    private const int Shots = 10_000;
    private const int Rounds = 400;
    private const double MostRatio = 2;

    public static int Run()
    {
        var random = new Xoshiro256StarStar(1, threadSafe: false);
        var (error0, error1) = ClusteredDevice.Errors(Width, random);
        var independent = new ClusteredDevice(error0, error1, []);
        var clustered = new ClusteredDevice(error0, error1, ClusteredDevice.Groups(Width, count: 10, size: 3, random));
        var correlatedCounts = Counts.From(clustered.ReadGhz(Shots, random));
        (string Name, Mitigator Mitigator, Counts Counts)[] cases =
        [
            ("No clusters", new(independent.Calibration), Counts.From(independent.ReadGhz(Shots, random))),
            ("Ten clusters, ignored", new(independent.Calibration), correlatedCounts),
            ("Ten clusters", new(clustered.Calibration), correlatedCounts),
        ];

        // The cases take turns and each keeps its least time, so that other work on the machine matters little.
        var least = Array.ConvertAll(cases, _ => double.PositiveInfinity);
        var populations = new double[cases.Length];
        for (var round = 0; round < Rounds; round++)
        {
            foreach (var (index, each) in cases.Index())
            {
                var start = Stopwatch.GetTimestamp();
                var found = each.Mitigator.Mitigate(each.Counts, clustered.Qubits).Probabilities;
                least[index] = Math.Min(least[index], Stopwatch.GetElapsedTime(start).TotalMilliseconds);
                populations[index] = found[new string('0', Width)] + found[new string('1', Width)];
            }
        }

        foreach (var (index, each) in cases.Index())
            Console.WriteLine($"{each.Name}: {least[index]:F1} ms, GHZ population {populations[index]:F3}");
        var (overNone, overIgnored) = (least[2] / least[0], least[2] / least[1]);
        Console.WriteLine($"Ten clusters take {overNone:F2} times as long as a device with none.");
        Console.WriteLine($"They take {overIgnored:F2} times as long as ignoring them.");
        Console.WriteLine($"The target for both is {MostRatio}.");
        return overNone <= MostRatio && overIgnored <= MostRatio ? 0 : 1;
    }
}
