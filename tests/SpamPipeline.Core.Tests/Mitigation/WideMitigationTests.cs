using System.Numerics.Tensors;
using SpamPipeline.Core.Calibrations;
using SpamPipeline.Core.Mitigation.Inverse;

namespace SpamPipeline.Core.Tests;

public class WideMitigationTests
{
    private static readonly MitigationOptions Inverse = new() { Estimator = DistributionEstimator.Inverse };

    [Theory]
    [NeedsData]
    [InlineData("ghz12", 0.995)]
    [InlineData("ghz42", 1.000)]
    [InlineData("ghz100", 0.995)]
    public void The_GHZ_files_are_recovered(string name, double population)
    {
        var workload = Workload.Load(Needs.Data($"m3-workloads/{name}.json"));
        var result = workload.Mitigate(Inverse);
        Assert.Equal(population, workload.GhzPopulation(result.Probabilities), 2e-3);
        Assert.Equal(1, result.Probabilities.Values.Sum(), 1e-9);
        Assert.Empty(result.Warnings);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    [InlineData(4)]
    public void GHZ_127_is_recovered(int seed)
    {
        var workload = Workload.Ghz(127, 100_000, seed);
        Assert.InRange(workload.GhzPopulation(workload.Mitigate(Inverse).Probabilities), 0.97, 1 + 1e-12);
    }

    [Fact]
    public void Peaks_do_not_swell_at_the_cost_of_a_background()
    {
        var workload = Workload.Ghz(42, 50_000, seed: 1, randomShare: 0.5);
        Assert.Equal(0.5, workload.GhzPopulation(workload.Mitigate(Inverse).Probabilities), 0.02);
    }

    [Theory]
    [NeedsData]
    [InlineData("ghz12")]
    [InlineData("ghz42")]
    [InlineData("ghz100")]
    [InlineData("uniform20")]
    public void The_benchmarks_M3_baseline_matches_mthree(string name)
    {
        var work = new PackedWorkload(Workload.Load(Needs.Data($"m3-workloads/{name}.json")));
        Assert.Equal(work.Keys.Select(key => work.Source.M3Quasi![key]), M3Algorithm.Quasi(work), (a, b) =>
            Math.Abs(a - b) < 1e-3
        );
    }

    /// <summary>Random strings lie too far apart to feel each other, but not so the misreadings of a peak.</summary>
    [Fact]
    public void Setting_lone_outcomes_aside_changes_no_sum()
    {
        var workload = Workload.Ghz(100, 24_000, seed: 1, randomShare: 0.9);
        var observed = Counts.From(workload.Keys).Outcomes;
        ReadoutMatrix[] matrices = [.. workload.Error0.Zip(workload.Error1, (of0, of1) => new ReadoutMatrix(of0, of1))];
        var whole = new PairKernel(observed, matrices);
        var sample = new PairKernel(observed, matrices) { Targets = [.. Enumerable.Range(0, 2000)] };

        var sums = PairSearch.Run(whole, long.MaxValue)!;

        Assert.InRange(LoneOutcomes.Find(whole)!.Count(isLone => isLone), 21_000, 23_500);
        Assert.Equal(AllPairs.Sums(sample)[..2000], sums[..2000], (first, second) => Math.Abs(first - second) < 0.02);
    }

    [Fact]
    [Slow("works out large sums in full")]
    public void Every_path_agrees_with_the_untruncated_sum_to_a_tenth_of_a_standard_error()
    {
        var random = new Random(11);
        int[] widths = [3, 13, 16, 21, 30, 42, 63, 64, 65, 128, 200, 1024];
        for (var trial = 0; trial < 48; trial++)
        {
            var width = widths[trial % widths.Length];
            var poorShare = new[] { 0, 2.0 / width, 6.0 / width, width <= 42 ? 1 : 0.05 }[trial / widths.Length];
            var poor = Enumerable.Range(0, width).Select(_ => random.NextDouble() < poorShare).ToArray();
            var scale = Math.Min(1, 150.0 / width);
            double[] error0 = [.. poor.Select(bad => bad ? 0.3 : 0.03 * scale * random.NextDouble())];
            double PoorError1() => random.Next(8) == 0 ? 0.6 : 0.3;
            double[] error1 = [.. poor.Select(bad => bad ? PoorError1() : 0.06 * scale * random.NextDouble())];

            // A few peaks, some of whose bits are random.
            var peaks = Enumerable
                .Range(0, random.Next(1, 6))
                .Select(_ => poor.Select(_ => random.Next(2) == 1).ToArray())
                .ToArray();
            var free = random.Next(3) * 4;
            AssertAgrees(Workload.Draw(error0, error1, width > 200 ? 2000 : 8000, random, () =>
                {
                    var peak = peaks[random.Next(peaks.Length)];
                    return bit => bit * 7 % width < free ? random.Next(2) == 1 : peak[bit];
                }), targets: 40);
        }
    }

    [Theory]
    [InlineData(127, 100_000, 0)]
    [InlineData(42, 1_000_000, 0)]
    [InlineData(18, 500_000, 1)]
    [Slow("works out large sums in full")]
    public void Dropped_terms_do_not_add_up_over_many_shots(int width, int shots, double randomShare) =>
        AssertAgrees(Workload.Ghz(width, shots, 5, randomShare), targets: 60);

    /// <summary>Checks the most frequent outcomes and a spread of the rest against the sum's definition.</summary>
    private static void AssertAgrees(Workload work, int targets)
    {
        var observed = Counts.From(work.Keys).Outcomes;
        ReadoutMatrix[] matrices =
        [
            .. work.Qubits.Select(bit => new ReadoutMatrix(work.Error0[bit], work.Error1[bit])),
        ];
        var kernel = new PairKernel(observed, matrices);
        List<double[]> paths = [ObservedInverse.Of(observed, matrices)];
        if (PairSearch.Run(kernel, 100_000_000) is { } sums)
            paths.Add(kernel.Scaled(sums));
        if (observed.Count < 1500)
            paths.Add(kernel.Scaled(AllPairs.Sums(kernel)));

        var entries = work.Keys.ToArray();
        var byCount = Enumerable.Range(0, entries.Length).OrderByDescending(index => entries[index].Value).ToArray();
        var digits = Array.ConvertAll(entries, entry => InBytes(entry.Key));
        var shots = work.Keys.Values.Sum();
        foreach (
            var target in Enumerable
                .Range(0, targets)
                .Select(i => byCount[(int)Math.Pow(entries.Length, (double)i / targets) - 1])
                .Distinct()
        )
        {
            double sum = 0,
                squares = 0;
            var factors = InverseByByte(work, entries[target].Key);
            for (var source = 0; source < entries.Length; source++)
            {
                var (term, read, count) = (1.0, digits[source], entries[source].Value);
                for (var place = 0; place < read.Length && Math.Abs(term) > 1e-250; place++)
                    term *= factors[place][read[place]];
                (sum, squares) = (sum + count * term, squares + count * term * term);
            }

            var stdError = Math.Sqrt(squares - sum * sum / shots);
            Assert.All(paths, path => Assert.Equal(0, (path[target] - sum) / stdError, 0.1));
        }
    }

    /// <summary>Each eight characters as a number, with the first as its lowest bit.</summary>
    private static byte[] InBytes(string key)
    {
        var bytes = new byte[(key.Length + 7) / 8];
        for (var place = 0; place < key.Length; place++)
            bytes[place / 8] |= (byte)((key[place] - '0') << (place % 8));
        return bytes;
    }

    /// <summary>The target's row of the Kronecker product of the inverses, for each eight characters.</summary>
    private static double[][] InverseByByte(Workload work, string target)
    {
        double[] Extend(double[] row, int place)
        {
            var (error0, error1) = (work.Error0[^(place + 1)], work.Error1[^(place + 1)]);
            var (of0, of1) = target[place] == '0' ? (1 - error1, -error1) : (-error0, 1 - error0);
            var determinant = 1 - error0 - error1;
            var longer = new double[2 * row.Length];
            TensorPrimitives.Multiply(row, of0 / determinant, longer);
            TensorPrimitives.Multiply(row, of1 / determinant, longer.AsSpan(row.Length));
            return longer;
        }

        double[] empty = [1];
        return [.. Enumerable.Range(0, target.Length).Chunk(8).Select(places => places.Aggregate(empty, Extend))];
    }
}
