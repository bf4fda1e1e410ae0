using MathNet.Numerics.Distributions;

namespace SpamPipeline.Core.Tests.Honesty;

/// <summary>Values that hang on a few shots, whose own scatter understates their error.</summary>
public class RareShotTests(ITestOutputHelper output)
{
    private const double LeastCoverage = 0.92;

    [Theory]
    [InlineData(100, 1000)]
    [InlineData(100, 200)]
    [InlineData(100, 4000)]
    [InlineData(100, 10_000)]
    [InlineData(20, 30)]
    [InlineData(60, 100)]
    [InlineData(60, 500)]
    [InlineData(127, 10_000)]
    [InlineData(156, 100_000)]
    public void The_chance_of_all_ones_in_a_GHZ_state_is_covered(int width, int shots)
    {
        var mitigator = new Mitigator(Lab.Calibration(Enumerable.Repeat((0.02, 0.06), width)));
        var options = new MitigationOptions
        {
            Distribution = false,
            Observables = [Observable.Parse(new string('1', width))],
        };
        var draw = Ghz.Sorted(width, 0.02, 0.06, shots);
        var random = new Random(shots + width);
        var claims =
            from run in Enumerable.Range(0, 300)
            let reply = mitigator.Mitigate(draw(random), [.. Enumerable.Range(0, width)], options)
            select Claim.Of("all ones", reply.Expectations[0], truth: 0.5, reply);

        var coverage = Claim.Coverage(claims);
        output.WriteLine($"{width} bits, {shots} shots: {coverage:P1} cover");
        Assert.InRange(coverage, LeastCoverage, 1);
    }

    /// <summary>The coverage is exact: a sum over every number of wrong shots.</summary>
    [Theory]
    [InlineData(30)]
    [InlineData(1000)]
    [InlineData(100_000)]
    public void Z_near_one_is_covered_however_few_shots_are_wrong(int shots)
    {
        const int MostWrong = 60;
        var error = 0.1 / shots;
        var mitigator = new Mitigator(Lab.Calibration((error, error)));
        var options = new MitigationOptions { Distribution = false, Observables = [Observable.Parse("Z")] };
        Expectation Estimate(int wrong) =>
            mitigator.Mitigate(Lab.Of([shots - wrong, wrong]), [0], options).Expectations[0];
        var estimates = Enumerable.Range(0, Math.Min(shots, MostWrong)).Select(Estimate).ToList();

        var least = 1.0;
        for (var expectedWrong = 0.1; expectedWrong < Math.Min(25, shots / 4.0); expectedWrong += 0.1)
        {
            var readsOne = expectedWrong / shots;
            var truth = (1 - 2 * readsOne) / (1 - 2 * error);
            var covering = estimates.Index().Where(each => each.Item.Lower <= truth && truth <= each.Item.Upper);
            least = Math.Min(least, covering.Sum(each => Binomial.PMF(readsOne, shots, each.Index)));
        }

        output.WriteLine($"{shots} shots: at least {least:P1} cover");
        Assert.InRange(least, LeastCoverage, 1);
    }
}
