namespace SpamPipeline.Core.Tests.Honesty;

/// <summary>GHZ counts read with errors of 1% and 2%, mitigated with a calibration of a worse device.</summary>
public class ForeignCalibrationTests
{
    private const double Error0 = 0.01;
    private const double Error1 = 0.02;

    [Fact]
    public void An_observable_beyond_its_range_warns() =>
        AssertOnlyForeignWarns(2, extra: 0.12, new() { Distribution = false, Observables = [Observable.Parse("ZZ")] });

    [Fact]
    public void A_marginal_below_zero_warns() =>
        AssertOnlyForeignWarns(
            20,
            extra: 0.02,
            new()
            {
                Distribution = false,
                Marginals =
                [
                    [3, 17],
                ],
            }
        );

    [Theory]
    [InlineData(2, 0.02)]
    [InlineData(12, 0.02)]
    [InlineData(13, 0.02)]
    [InlineData(40, 0.03)]
    [InlineData(40, 0.01)]
    [InlineData(100, 0.01)]
    [InlineData(100, 0.005)]
    public void A_distribution_alone_warns(int width, double extra) => AssertOnlyForeignWarns(width, extra, new());

    private static void AssertOnlyForeignWarns(int width, double extra, MitigationOptions options)
    {
        var counts = Ghz.Draw(width, Error0, Error1, shots: 8192, new Random(width));
        IReadOnlyList<Warning> Warnings(double more)
        {
            var calibration = Lab.Calibration(Enumerable.Repeat((Error0 + more, Error1 + more), width));
            return new Mitigator(calibration).Mitigate(counts, [.. Enumerable.Range(0, width)], options).Warnings;
        }

        Assert.Contains("calibration", Assert.Single(Warnings(extra), warning => warning.Code == "outOfRange").Message);
        Assert.Empty(Warnings(0));
    }
}
