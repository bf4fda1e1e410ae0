using SpamPipeline.Core.Numerics;

namespace SpamPipeline.Benchmarks;

/// <summary>GHZ populations beside M3's, and how closely the M3 baseline matches mthree itself.</summary>
internal static class MitigationAccuracy
{
    public static int Run()
    {
        var matches = true;
        foreach (var name in MitigationBenchmarks.Names)
        {
            var work = new PackedWorkload(MitigationBenchmarks.Load(name));
            var m3 = M3Algorithm.Quasi(work);
            var gap = work.Source.M3Quasi is { } published
                ? work.Keys.Zip(m3).Max(entry => Math.Abs(entry.Second - published[entry.First]))
                : double.NaN;
            double Population(double[] values) => work.Source.GhzPopulation(work.Keys.Zip(values).ToDictionary());
            Console.WriteLine(
                $"{name}: {work.Keys.Length} outcomes; "
                    + $"population raw {Population(work.Frequencies):F3}, M3 {Population(Simplex.Project(m3)):F3}, "
                    + $"inverse {By(DistributionEstimator.Inverse, work.Source):F3}, "
                    + $"auto {By(DistributionEstimator.Auto, work.Source):F3}; "
                    + $"baseline against mthree {gap:G2}"
            );
            matches &= !(gap > 1e-3);
        }

        var seeds = Enumerable
            .Range(1, 40)
            .Select(seed => Workload.Ghz(127, 100_000, seed))
            .Select(work => By(DistributionEstimator.Auto, work))
            .ToList();
        Console.WriteLine(
            $"ghz127 by auto over {seeds.Count} seeds: mean {seeds.Average():F3}, least {seeds.Min():F3}, "
                + $"{seeds.Count(population => population < 0.97)} below 0.97"
        );
        return matches ? 0 : 1;
    }

    private static double By(DistributionEstimator estimator, Workload work) =>
        work.GhzPopulation(work.Mitigate(new MitigationOptions { Estimator = estimator }).Probabilities);
}
