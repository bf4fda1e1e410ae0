using System.Diagnostics;

namespace SpamPipeline.Benchmarks;

/// <summary>How time and memory grow with the shots and the width.</summary>
internal static class MitigationScaling
{
    public static void Run()
    {
        foreach (
            var (width, shots, random) in new[]
            {
                (1024, 10_000, 0),
                (42, 50_000, 0.5),
                (127, 10_000, 0),
                (127, 100_000, 0),
                (127, 1_000_000, 0),
                (42, 500_000, 0.5),
                (1024, 100_000, 0),
            }
        )
        {
            var workload = Workload.Ghz(width, shots, seed: 1, random);
            var (mitigator, counts, qubits) = (
                new Mitigator(workload.Calibration),
                Counts.From(workload.Keys),
                workload.Qubits
            );
            var times = Enumerable
                .Range(0, Math.Max(5, 1_000_000 / shots))
                .Select(_ =>
                {
                    GC.Collect();
                    var watch = Stopwatch.StartNew();
                    mitigator.Mitigate(counts, qubits);
                    return watch.Elapsed.TotalMilliseconds;
                })
                .Order()
                .ToList();
            using var process = Process.GetCurrentProcess();
            Console.WriteLine(
                $"GHZ-{width}, {random:P0} random, {shots} shots, {workload.Keys.Count} outcomes: "
                    + $"{times[times.Count / 2]:F1} ms, process peak {process.PeakWorkingSet64 / 1e6:F0} MB"
            );
        }
    }
}
