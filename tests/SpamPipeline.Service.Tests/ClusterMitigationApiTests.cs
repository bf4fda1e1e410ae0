using System.Text.Json.Nodes;

namespace SpamPipeline.Service.Tests;

public sealed class ClusterMitigationApiTests : IDisposable
{
    /// <summary>Two qubits that flip together in a tenth of the shots, and never alone.</summary>
    private const string Pair = """
        {"qubits":[{"qubit":0,"spam0":0.1,"spam1":0.1},{"qubit":1,"spam0":0.1,"spam1":0.1}],
         "clusters":[{"qubits":[0,1],"shots":[9000,9000,9000,9000],
                      "matrix":[[0.9,0,0,0.1],[0,0.9,0.1,0],[0,0.1,0.9,0],[0.1,0,0,0.9]]}]}
        """;

    private readonly Pipeline _pipeline = new();

    public void Dispose() => _pipeline.Dispose();

    [Fact]
    public async Task A_batch_can_ignore_clusters_and_one_of_its_circuits_can_use_them()
    {
        var reply = await PostAsync(
            "mitigate/batch",
            """
            {"device":"lab","qubits":[0,1],"observables":["ZZ"],"correlations":false,
             "circuits":[{"counts":{"00":900,"11":100}},{"counts":{"00":900,"11":100},"correlations":true}]}
            """
        );

        Assert.Equal(1 / 0.64, reply.Number("results.0.expectations.0.value"), 1e-9);
        Assert.Null(reply["results"]![0]!["clusters"]);
        Assert.Equal(1, reply.Number("results.1.expectations.0.value"), 1e-9);
        Assert.Equal("[[0,1]]", reply["results"]![1]!["clusters"]!.ToJsonString());
    }

    [Fact]
    public async Task The_mixture_uses_a_cluster()
    {
        var reply = await PostAsync(
            "mitigate/batch",
            """
            {"device":"lab","qubits":[0,1],"estimator":"mixture",
             "circuits":[{"counts":{"00":500,"11":500}},{"counts":{"00":500,"11":500},"estimator":"auto"},
                         {"counts":{"00":500,"11":500},"correlations":false}]}
            """
        );

        var results = reply.Items("results").ToList();
        Assert.Equal(["mixture", "inverse", "mixture"], results.Select(result => (string?)result["estimator"]));
        Assert.Equal("[[0,1]]", results[0]["clusters"]!.ToJsonString());
        Assert.Equal(0.5, results[0].Number("probabilities.11"), 1e-6);
    }

    [Fact]
    public async Task Tomography_warns_that_it_does_not_use_a_cluster()
    {
        var reply = await PostAsync(
            "tomography",
            """
            {"device":"lab","qubits":[0],"settings":[{"basis":"X","counts":{"0":500,"1":500}},
             {"basis":"Y","counts":{"0":500,"1":500}},{"basis":"Z","counts":{"0":800,"1":200}}]}
            """
        );

        Assert.Contains(reply.Items("warnings"), warning => (string?)warning["code"] == "correlationsIgnored");
    }

    private async Task<JsonNode> PostAsync(string route, string body)
    {
        await _pipeline.Api.PutAsync("devices/lab", new { backend = "external", qubitCount = 2 });
        await _pipeline.Api.PostAsync("devices/lab/calibrations", JsonNode.Parse(Pair)!);
        return await _pipeline.Api.PostAsync(route, JsonNode.Parse(body)!);
    }
}
