namespace SpamPipeline.Service.Tests;

public sealed class CrosstalkApiTests : IDisposable
{
    private readonly Pipeline _pipeline = new();

    private ApiClient Api => _pipeline.Api;

    public void Dispose() => _pipeline.Dispose();

    [Fact]
    public async Task Uncoupled_qubits_that_flip_together_are_clustered_beside_another_protocol()
    {
        await Api.PutAsync(
            "devices/lab",
            $$$"""
            {{{{Pipeline.Line}}},"simulator":{"qubits":[{"readout0":0.01,"readout1":0.03}],
             "correlations":[{"qubits":[0,2],"readout":0.03}]}}
            """
        );
        string[] protocols = ["repeat", "crosstalk"];
        var quote = await Api.PostAsync("devices/lab/sweeps", new { protocols, dryRun = true });
        Assert.Equal(2 * 16384, quote.Number("byProtocol.crosstalk.executions"));

        await _pipeline.SweepAsync("""{"protocols":["repeat","crosstalk"],"seed":1}""");
        var latest = await _pipeline.LatestAsync();
        Assert.Equal("[0,2]", Assert.Single(latest.Items("clusters")).At("qubits")!.ToJsonString());
        Assert.Equal(0.03 * 0.99 * 0.99, latest.Number("clusters.0.matrix.3.0"), 0.006);
        Assert.NotNull(latest.At("qubits.1.preparation"));
    }

    [Fact]
    public async Task Strings_run_elsewhere_give_combined_errors_and_a_cluster_and_are_refused_if_reversed()
    {
        await Api.PutAsync("devices/lab", """{"backend":"external","qubitCount":70}""");
        var id = (await _pipeline.SweepAsync("""{"protocols":["crosstalk"],"shots":6400,"seed":1}""")).Text("id");
        var circuits = (await Api.GetAsync($"sweeps/{id}/circuits")).Items("circuits");
        var results = circuits.Select(each => new { id = each.Text("id"), counts = Run(each.Text("qasm")) }).ToList();

        var route = $"sweeps/{id}/results";
        Assert.Contains("bit order", await Api.RefusedAsync(400, "POST", route, new { results, bitOrder = "left" }));
        await Api.PostAsync(route, new { results });
        await _pipeline.DrainAsync();

        var latest = await _pipeline.LatestAsync();
        Assert.Equal("[3,68]", Assert.Single(latest.Items("clusters")).At("qubits")!.ToJsonString());
        Assert.Equal(0.1, latest.Number("clusters.0.matrix.1.3"), 1e-12);
        Assert.Equal(0.05, latest.Number("qubits.68.spam1.value"), 0.02);
    }

    /// <summary>In 100 shots, qubit 68 decays ten times if qubit 3 is excited too.</summary>
    private static Dictionary<string, int> Run(string qasm)
    {
        bool IsExcited(int qubit) => qasm.Contains($"x ${qubit};", StringComparison.Ordinal);
        string Key(Func<int, bool> isOne) =>
            string.Concat(Enumerable.Range(0, 70).Reverse().Select(qubit => isOne(qubit) ? 1 : 0));
        if (!IsExcited(3) || !IsExcited(68))
            return new() { [Key(IsExcited)] = 100 };
        return new() { [Key(IsExcited)] = 90, [Key(qubit => qubit != 68 && IsExcited(qubit))] = 10 };
    }
}
