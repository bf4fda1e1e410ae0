using System.Text.Json.Nodes;

namespace SpamPipeline.Service.Tests;

/// <summary>Bit 0 flips with probability 0.01 in a layer, and bit 1 with 0.02.</summary>
public sealed class DecayTableTests : IDisposable
{
    private static readonly int[] Depths = [1, 10, 20];
    private static readonly string[] Patterns = ["00", "01", "10", "11"];

    private readonly Pipeline _pipeline = new();

    private ApiClient Api => _pipeline.Api;

    public void Dispose() => _pipeline.Dispose();

    [Fact]
    public async Task A_row_for_each_outcome_is_read_as_the_body_or_as_text_in_decays()
    {
        var rows = Depths.SelectMany(depth => Patterns.Zip(Counts(depth), (key, count) => $"{depth},{key},{count},x"));
        var table = string.Join('\n', rows.Prepend("depth,outcome,count,fridge"));

        await AssertFitsAsync("pauli/fit", table);
        var fit = await AssertFitsAsync("pauli/fit", new { decays = table });
        Assert.Equal("table", fit.Text("input.dialect"));
        Assert.Contains("'fridge'", Assert.Single(fit.Items("warnings")).Text("message"));
        Assert.Contains("leave depths out", await Api.RefusedAsync(400, "POST", "pauli/fit?depths=1,2,3", table));
    }

    [Theory]
    [InlineData("depth,00,01,10,11")]
    [InlineData("Depth,0,1,2,3")]
    public Task A_row_for_each_depth_may_have_a_header(string header) =>
        AssertFitsAsync(
            "pauli/fit",
            string.Join('\n', Depths.Select(depth => $"{depth},{Row(depth)}").Prepend(header))
        );

    [Fact]
    public async Task A_table_without_depths_asks_for_them_and_takes_them()
    {
        var table = string.Join('\n', Depths.Select(Row));
        Assert.Contains("Give depths", await Api.RefusedAsync(400, "POST", "pauli/fit", table));
        Assert.Contains("3 circuits", await Api.RefusedAsync(400, "POST", "pauli/fit?depths=1,10", table));
        await AssertFitsAsync("pauli/fit?depths=1,10,20", table);
        await AssertFitsAsync("pauli/fit", new { decays = table, depths = Depths });
    }

    private static string Row(int depth) => string.Join(',', Counts(depth));

    private static IEnumerable<long> Counts(int depth)
    {
        var first = (1 - Math.Pow(0.98, depth)) / 2;
        var second = (1 - Math.Pow(0.96, depth)) / 2;
        double[] shares = [(1 - first) * (1 - second), first * (1 - second), (1 - first) * second, first * second];
        return shares.Select(share => (long)Math.Round(1e8 * share));
    }

    private async Task<JsonNode> AssertFitsAsync(string path, object body)
    {
        var fit = await Api.PostAsync(path, body);
        Assert.Equal(0.01, fit.Number("qubitErrorRates.0.value"), 1e-6);
        Assert.Equal(0.02, fit.Number("qubitErrorRates.1.value"), 1e-6);
        return fit;
    }
}
