using MathNet.Numerics.Random;

namespace SpamPipeline.Core.Tests;

public class EstimatorTests
{
    private static readonly MitigationOptions Inverse = new() { Estimator = DistributionEstimator.Inverse };
    private static readonly MitigationOptions Auto = new() { Estimator = DistributionEstimator.Auto };
    private static readonly MitigationOptions Mixture = new() { Estimator = DistributionEstimator.Mixture };

    private static readonly Workload SeldomRight = Workload.Ghz(300, 600, seed: 1);

    [Fact]
    public void The_inverse_has_too_few_shots_for_peaks_that_are_seldom_read_right()
    {
        var result = SeldomRight.Mitigate(Inverse);
        Assert.Equal(DistributionEstimator.Inverse, result.Estimator);
        Assert.Null(result.EstimatorReason);
        Assert.Equal(["tooFewShots"], Codes(result));
    }

    [Fact]
    public void Auto_finds_those_peaks_and_does_not_call_the_shots_too_few()
    {
        var result = SeldomRight.Mitigate(Auto);
        Assert.Equal(DistributionEstimator.Mixture, result.Estimator);
        Assert.NotNull(result.EstimatorReason);
        Assert.InRange(SeldomRight.GhzPopulation(result.Probabilities), 0.9, 1 + 1e-9);
        Assert.Equal(["sensitivePeaks"], Codes(result));
    }

    /// <summary>The overstated errors take the true flips for misreads, and no shot is read right to show it.</summary>
    [Fact]
    public void Peaks_that_a_slightly_wrong_calibration_inflates_come_with_a_warning()
    {
        var shape = Shape.Draw(300, shots: 500, seed: 1, random => Shape.GhzKey(random, 300, flips: 0.001));
        double[] Overstated(double[] errors) => [.. errors.Select(error => 1.15 * error)];
        var work = shape.Work with { Error0 = Overstated(shape.Work.Error0), Error1 = Overstated(shape.Work.Error1) };
        var result = work.Mitigate(Auto);

        Assert.InRange(work.GhzPopulation(result.Probabilities) - work.GhzPopulation(shape.Perfect), 0.1, 1);
        Assert.Contains("sensitivePeaks", Codes(result));
        Assert.Empty(Workload.Ghz(40, 500, seed: 1).Mitigate(Auto).Warnings);
    }

    [Fact]
    public void Rounded_probabilities_with_their_shots_give_what_the_counts_give()
    {
        const int Shots = 3000;
        var work = Shape.Draw(16, Shots, seed: 1, random => Shape.GhzKey(random, 16, flips: 0.02)).Work;
        var shares = work.Keys.ToDictionary(each => each.Key, each => Math.Round((double)each.Value / Shots, 7));
        var found = new Mitigator(work.Calibration).Mitigate(Counts.From(shares, shots: Shots), work.Qubits, Auto);

        Assert.InRange(Shape.Distance(found.Probabilities, work.Mitigate(Auto).Probabilities), -1e-9, 1e-3);
    }

    [Theory]
    [InlineData(DistributionEstimator.Inverse)]
    [InlineData(DistributionEstimator.Mixture)]
    [InlineData(DistributionEstimator.Auto)]
    public void Random_strings_are_too_few_for_any_estimator(DistributionEstimator estimator)
    {
        var result = Workload.Ghz(60, 500, seed: 1, randomShare: 1).Mitigate(new() { Estimator = estimator });
        Assert.Equal(["tooFewShots"], Codes(result));
    }

    [Theory]
    [InlineData(2, 100)]
    [InlineData(12, 500)]
    [InlineData(60, 4000)]
    public void Ordinary_GHZ_counts_give_no_warning(int width, int shots) =>
        Assert.Empty(Workload.Ghz(width, shots, seed: 1).Mitigate(Auto).Warnings);

    [Theory]
    [InlineData(1000, true)]
    [InlineData(100_000, false)]
    public void A_dense_result_warns_when_the_raw_counts_are_nearer_the_truth(int shots, bool isRawNearer)
    {
        const int Width = 8;
        var random = new Xoshiro256StarStar(1, threadSafe: false);
        double[] weights = [.. Enumerable.Range(0, 1 << Width).Select(_ => -Math.Log(random.NextDouble()))];
        var truth = new MathNet.Numerics.Distributions.Categorical(weights, random);
        double[] errors = [.. Enumerable.Repeat(0.025, Width)];
        var workload = Workload.Draw(errors, errors, shots, random, () =>
        {
            var state = truth.Sample();
            return bit => (state >> bit & 1) == 1;
        });
        var result = workload.Mitigate(Inverse);
        var auto = workload.Mitigate(Auto);

        double Distance(Func<string, double> estimate) =>
            truth.P.Index().Sum(state => Math.Abs(state.Item - estimate($"{state.Index:B8}")));
        var ofRaw = Distance(key => (double)workload.Keys.GetValueOrDefault(key) / shots);
        Assert.Equal(isRawNearer, ofRaw < Distance(result.Probabilities.GetValueOrDefault));
        Assert.Equal(isRawNearer ? ["noisyInverse"] : [], Codes(result));
        Assert.Equal(Codes(result), Codes(auto));
        Assert.InRange(Distance(auto.Probabilities.GetValueOrDefault), 0, isRawNearer ? ofRaw + 0.01 : ofRaw / 2);
    }

    [Theory]
    [InlineData(6)]
    [InlineData(40)]
    public void The_mixture_changes_only_the_probabilities(int width)
    {
        var workload = Workload.Ghz(width, 1000, seed: 2);
        var wanted = new MitigationOptions
        {
            Observables = [Observable.Parse("Z[0] Z[5]")],
            Marginals =
            [
                [0, 1],
            ],
        };
        var inverse = workload.Mitigate(wanted with { Estimator = DistributionEstimator.Inverse });
        var mixture = workload.Mitigate(wanted with { Estimator = DistributionEstimator.Mixture });

        Assert.Equal(DistributionEstimator.Mixture, mixture.Estimator);
        Assert.Equal(inverse.Expectations, mixture.Expectations);
        Assert.Equal(inverse.Marginals[0].Probabilities, mixture.Marginals[0].Probabilities);
        Assert.Equal(width <= 12 ? 1 << width : mixture.Probabilities.Count, mixture.QuasiProbabilities.Count);
        Assert.All(mixture.Probabilities.Keys, key => Assert.Contains(key, mixture.QuasiProbabilities));
        var ones = new string('1', width);
        Assert.Equal(inverse.QuasiProbabilities[ones], mixture.QuasiProbabilities[ones], 1e-4);
    }

    [Theory]
    [InlineData(4)]
    [InlineData(30)]
    public void A_calibration_that_corrects_too_much_is_noticed_under_every_estimator(int width)
    {
        var workload = Workload.Ghz(width, 4000, seed: 3);
        var overstated = workload with { Error1 = [.. workload.Error1.Select(error => 3 * error)] };
        Assert.All([Auto, Mixture], options => Assert.Contains("outOfRange", Codes(overstated.Mitigate(options))));
    }

    [Fact]
    public void Auto_answers_where_the_inverse_overflows()
    {
        double[] errors = [.. Enumerable.Repeat(0.45, 500)];
        var workload = new Workload(errors, errors, new() { [new string('0', 500)] = 20 });
        Assert.Contains("overflows", Assert.Throws<InvalidInputException>(() => workload.Mitigate(Inverse)).Message);

        var result = workload.Mitigate(Auto);
        Assert.Equal(DistributionEstimator.Mixture, result.Estimator);
        Assert.Equal(1, result.Probabilities.Values.Sum(), 1e-9);
        Assert.Empty(result.QuasiProbabilities);
        Assert.Contains("overflow", result.EstimatorReason);
    }

    [Theory]
    [InlineData(DistributionEstimator.Auto)]
    [InlineData(DistributionEstimator.Mixture)]
    public void With_a_reference_the_inverse_is_used_and_only_a_request_for_the_mixture_warns(
        DistributionEstimator asked
    )
    {
        var work = Workload.Ghz(3, 600, seed: 1);
        var empty = Counts.From(Workload.Draw(work.Error1, work.Error1, 600, new Random(1), () => _ => false).Keys);

        var result = work.Mitigate(
            new()
            {
                Estimator = asked,
                Twirled = true,
                Reference = empty,
            }
        );

        Assert.Equal(DistributionEstimator.Inverse, result.Estimator);
        Assert.Contains("reference", result.EstimatorReason);
        Assert.Equal(asked == DistributionEstimator.Mixture, Codes(result).Contains("mixtureUnavailable"));
    }

    [Fact]
    public void Without_a_distribution_no_estimator_is_named() =>
        Assert.Null(SeldomRight.Mitigate(Mixture with { Distribution = false }).Estimator);

    private static string[] Codes(MitigationResult result) => [.. result.Warnings.Select(warning => warning.Code)];
}
