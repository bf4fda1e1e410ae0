using MathNet.Numerics.Random;
using SpamPipeline.Core.Calibrations;
using SpamPipeline.Core.Mitigation.Distributions;
using SpamPipeline.Core.Mitigation.Mixture;

namespace SpamPipeline.Core.Tests;

/// <summary>The expected values are the same shots before readout.</summary>
public class MixtureTests
{
    [Fact]
    public void It_returns_outcomes_that_were_never_read_right()
    {
        const int Width = 800;
        var shape = Shape.Draw(Width, shots: 300, seed: 1, random => Shape.GhzKey(random, Width));

        var found = shape.Estimate(DistributionEstimator.Auto);

        Assert.DoesNotContain(new string('1', Width), shape.Work.Keys.Keys);
        Assert.InRange(Shape.Distance(found, shape.Perfect), -1e-9, 0.005);
    }

    [Theory]
    [InlineData(40)]
    [InlineData(156)]
    public void Many_light_peaks_come_out_nearly_as_a_perfect_detector_reads_them(int width)
    {
        var peaks = Shape.RandomKeys(count: 200, width, seed: 2);
        var shape = Shape.Draw(width, shots: 1600, seed: 3, random => peaks[random.Next(peaks.Length)]);

        Assert.InRange(Shape.Distance(shape.Estimate(DistributionEstimator.Auto), shape.Perfect), 0, 0.04);
        Assert.InRange(Shape.Distance(shape.Estimate(DistributionEstimator.Inverse), shape.Perfect), 0.2, 1);
    }

    [Theory]
    [InlineData(50, 1, 0.03)]
    [InlineData(50, 2, 0.01)]
    [InlineData(400, 1, 0.1)]
    [InlineData(400, 3, 0.1)]
    public void A_true_neighbour_of_a_peak_is_not_swallowed(int width, int distance, double share)
    {
        var neighbour = new string('1', distance).PadLeft(width, '0');
        var shape = Shape.Draw(width, shots: 2000, seed: 4, random =>
            random.NextDouble() < share ? neighbour : Shape.GhzKey(random, width)
        );

        var found = shape.Estimate(DistributionEstimator.Mixture);

        Assert.Equal(shape.Perfect[neighbour], found.GetValueOrDefault(neighbour), share / 4);
    }

    /// <summary>Each neighbour has a few shots among dozens of misreads, and only their sum can be seen.</summary>
    [Theory]
    [InlineData(0.001)]
    [InlineData(0.004)]
    public void Neighbours_too_faint_to_see_one_by_one_do_not_inflate_the_peaks(double flips)
    {
        const int Width = 100;
        var shape = Shape.Draw(Width, shots: 6000, seed: 5, random => Shape.GhzKey(random, Width, flips));

        var population = shape.Work.GhzPopulation(shape.Estimate(DistributionEstimator.Mixture));

        Assert.Equal(Math.Pow(1 - flips, Width), population, 0.04);
    }

    /// <summary>Most such shots could be any of hundreds of outcomes, of which the peak is the likeliest.</summary>
    [Theory]
    [InlineData(150, 0.015)]
    [InlineData(300, 0.005)]
    [InlineData(60, 0.04)]
    public void A_peak_does_not_take_the_share_of_outcomes_too_unlikely_to_list(int width, double flips)
    {
        var shape = Shape.Draw(width, shots: 1000, seed: 5, random => Shape.GhzKey(random, width, flips));

        var population = shape.Work.GhzPopulation(shape.Estimate(DistributionEstimator.Mixture));

        Assert.Equal(Math.Pow(1 - flips, width), population, 0.05);
    }

    [Fact]
    public void A_lone_peak_is_not_taken_for_a_background_with_true_flips()
    {
        var zeros = new string('0', 400);
        foreach (var seed in Enumerable.Range(1, 3))
        {
            var shape = Shape.Draw(zeros.Length, shots: 600, seed, _ => zeros);
            Assert.InRange(shape.Estimate(DistributionEstimator.Mixture)[zeros], 0.99, 1);
        }
    }

    [Fact]
    public void Strays_far_from_every_peak_keep_their_share()
    {
        const int Width = 60;
        var shape = Shape.Draw(Width, shots: 2000, seed: 6, random =>
            random.NextDouble() < 0.3 ? Shape.RandomKey(random, Width) : Shape.GhzKey(random, Width)
        );

        var found = shape.Estimate(DistributionEstimator.Mixture);

        static double FarFromPeaks(IReadOnlyDictionary<string, double> shares) =>
            shares.Where(each => each.Key.Count('1') is > Width / 5 and < Width * 4 / 5).Sum(each => each.Value);
        Assert.Equal(FarFromPeaks(shape.Perfect), FarFromPeaks(found), 0.002);
    }

    [Theory]
    [InlineData(2, 10, DistributionEstimator.Inverse)]
    [InlineData(8, 10_000, DistributionEstimator.Inverse)]
    [InlineData(10, 4000, DistributionEstimator.Inverse)]
    [InlineData(12, 200, DistributionEstimator.Mixture)]
    public void Auto_leaves_few_dense_or_well_sampled_outcomes_to_the_inverse(
        int width,
        int shots,
        DistributionEstimator expected
    )
    {
        var shape = Shape.Draw(width, shots, seed: 10, random => Shape.RandomKey(random, width));

        var result = shape.Work.Mitigate(new MitigationOptions { Estimator = DistributionEstimator.Auto });

        Assert.Equal(expected, result.Estimator);
    }

    [Fact]
    public void The_answer_is_the_same_whatever_the_order_of_the_counts()
    {
        var peaks = Shape.RandomKeys(count: 150, width: 70, seed: 7);
        var shape = Shape.Draw(70, shots: 600, seed: 8, random => peaks[random.Next(peaks.Length)]);
        var reversed = shape with { Work = shape.Work with { Keys = shape.Work.Keys.Reverse().ToDictionary() } };

        var found = shape.Estimate(DistributionEstimator.Auto);

        Assert.Equal(0, Shape.Distance(found, reversed.Estimate(DistributionEstimator.Auto)), 1e-9);
    }

    [Fact]
    public void Any_counts_give_a_distribution_and_a_perfect_detector_changes_none()
    {
        var random = new Xoshiro256StarStar(9, threadSafe: false);
        int[] widths = [1, 2, 3, 7, 17, 63, 64, 65, 1024];
        double[] rates = [0, 1e-9, 0.02, 0.3, 0.45];
        for (var trial = 0; trial < 90; trial++)
        {
            var width = widths[trial % widths.Length];
            var ones = new[] { 0, 0.02, 0.5 }[random.Next(3)];
            var mostCount = new[] { 2, 20, 10_000_000 }[random.Next(3)];
            var keys = Enumerable
                .Range(0, random.Next(1, 90))
                .Select(_ => Shape.RandomKey(random, width, ones))
                .Distinct();
            var counts = Counts.From(keys.ToDictionary(key => key, _ => random.Next(1, mostCount)));
            var isPerfect = trial % 2 == 0;
            double Rate() => isPerfect ? 0 : rates[random.Next(rates.Length)];
            ReadoutMatrix[] matrices = [.. Enumerable.Range(0, width).Select(_ => new ReadoutMatrix(Rate(), Rate()))];

            var found = MixtureEstimate.Of(new CircuitSum([counts], [1]), new ReadoutInverse(matrices, []));

            Assert.All(found.Probabilities, probability => Assert.InRange(probability, 0, 1));
            Assert.Equal(1, found.Probabilities.Sum(), 1e-9);
            if (!isPerfect)
                continue;
            var expected = found.Listed.Weights.Select(count => count / counts.Shots);
            Assert.Equal(expected, found.Probabilities, (first, second) => Math.Abs(first - second) < 1e-6);
        }
    }

    /// <summary>All zeros is a misreading of each outcome, and is read as often as any of them.</summary>
    [Theory]
    [InlineData(30)]
    [InlineData(100)]
    public void A_misreading_that_many_peaks_share_is_no_peak(int width)
    {
        var zeros = new string('0', width);
        var shape = Shape.Draw(width, shots: 8000, seed: 1, random => zeros[1..].Insert(random.Next(width), "1"));

        Assert.InRange(shape.Estimate(DistributionEstimator.Mixture).GetValueOrDefault(zeros), 0, 0.005);
    }
}
