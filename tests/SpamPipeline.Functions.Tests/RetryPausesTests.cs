using Microsoft.Extensions.Configuration;
using SpamPipeline.Functions.Adapters;

namespace SpamPipeline.Functions.Tests;

public class RetryPausesTests
{
    [Theory]
    [InlineData(null, new[] { 1.0, 2, 4, 8 })]
    [InlineData("0.5", new[] { 0.5, 1, 2, 4 })]
    public void The_pauses_double_and_follow_their_setting(string? factor, double[] seconds)
    {
        var pauses = With(factor);
        Assert.Equal(seconds, Enumerable.Range(1, 4).Select(delivery => pauses.After(delivery).TotalSeconds));
    }

    [Theory]
    [InlineData("0")]
    [InlineData("11")]
    [InlineData("NaN")]
    [InlineData("0,5")]
    public void A_bad_factor_is_refused_by_name(string factor) =>
        Assert.Contains(RetryPauses.Setting, Assert.Throws<InvalidOperationException>(() => With(factor)).Message);

    private static RetryPauses With(string? factor) =>
        new(new ConfigurationBuilder().AddInMemoryCollection([new(RetryPauses.Setting, factor)]).Build());
}
