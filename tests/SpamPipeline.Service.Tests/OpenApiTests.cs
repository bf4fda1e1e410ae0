using System.Text.Json.Nodes;
using global::Json.Schema;
using Microsoft.AspNetCore.Http;
using SpamPipeline.Service.Api;

namespace SpamPipeline.Service.Tests;

public sealed class OpenApiTests : IDisposable
{
    private readonly Pipeline _pipeline = new();
    private readonly HashSet<string> _called = [];
    private JsonNode _document = null!;

    public void Dispose() => _pipeline.Dispose();

    [Fact]
    public async Task The_document_is_valid_and_lists_exactly_the_routes_served()
    {
        var text = (await _pipeline.Api.SendAsync("GET", "openapi.json")).Body;
        var (document, diagnostic) = Microsoft.OpenApi.OpenApiDocument.Parse(text, "json");
        Assert.Empty(diagnostic!.Errors);
        string[] routes =
        [
            .. _pipeline.Get<HttpApi>().Routes.Select(route => $"{route.Method} {route.Pattern}").Order(),
        ];
        Assert.Equal(
            routes,
            document!
                .Paths.SelectMany(path => path.Value.Operations!.Keys.Select(method => $"{method} {path.Key[1..]}"))
                .Order()
        );
    }

    [Theory]
    [InlineData("Calibration", "warnings")]
    [InlineData("CalibrationEntry", "revisedAs")]
    [InlineData("QubitCalibration", "readoutChecks spamWithPreparation setAside leaked")]
    [InlineData("RepeatEstimates", "leaked fits")]
    [InlineData("ReadoutChecks", "fitProbability")]
    [InlineData("Marginal", "lower upper")]
    [InlineData("FlipPlan", "warnings")]
    [InlineData("TomographyResult", "fidelityLower fidelityUpper driftError preparationShift fitProbability")]
    [InlineData("TomographyRequest", "drift")]
    [InlineData("PauliFitResult", "warnings fitProbability")]
    [InlineData("PauliPrediction", "warnings")]
    public async Task The_document_has_the_fields_that_qualify_a_number(string schema, string fields)
    {
        var properties = (await _pipeline.Api.GetAsync("openapi.json")).At($"components.schemas.{schema}.properties")!;
        Assert.All(fields.Split(' '), field => Assert.NotNull(properties[field]));
    }

    [Fact]
    public async Task Real_requests_and_replies_fit_their_schemas()
    {
        _document = await _pipeline.Api.GetAsync("openapi.json");
        foreach (var (_, schema) in _document.At("components.schemas")!.AsObject())
            schema!["additionalProperties"] = false;
        static string Example(string name) => File.ReadAllText(Path.Combine(Repository.Root, "examples", name));
        const string Counts = """ "device":"lab","qubits":[0,1],"counts":{"00":480,"01":30,"10":25,"11":465} """;

        await CallAsync(
            "PUT devices/lab",
            $$"""{{{Pipeline.Line}},"schedules":[{"cron":"0 0 1 1 *"}],"budget":{"secondsPerSweep":1e6} }"""
        );
        await CallAsync("POST devices/lab/sweeps", """{"dryRun":true}""");
        var id = (
            await CallAsync(
                "POST devices/lab/sweeps",
                """
                {"protocols":["repeat","bounds","bayes","detector","pauli","probe","parallel","pingpong",
                 "cooling","joint"],
                 "groups":[[0,1]],"shots":2048,"seed":1}
                """
            )
        ).Text("id");
        await _pipeline.DrainAsync();
        foreach (
            var path in new[]
            {
                "",
                "/lab",
                "/lab/schedules",
                "/lab/sweeps",
                "/lab/calibrations",
                "/lab/calibrations/latest",
                $"/lab/calibrations/{id}",
                $"/lab/calibrations/{id}/rejected",
                $"/lab/calibrations/{id}/tables",
                "/lab/budget",
                "/lab/corrections",
                "/lab/qubits/0/history",
            }
        )
        {
            await CallAsync($"GET devices{path}");
        }

        await CallAsync("POST mitigate", $$"""{{{Counts}},"observables":["ZZ",{"IZ":0.5}],"marginals":[[0]]}""");
        var withoutDevice = Counts.Replace("\"device\":\"lab\",", "", StringComparison.Ordinal);
        await CallAsync("POST mitigate/batch", $$"""{"device":"lab","circuits":[{{{withoutDevice}}}]}""");
        await CallAsync("POST mitigate/masks", """{"width":3,"count":4,"seed":1}""");
        await CallAsync("POST mitigate/plan", """{"device":"lab","qubits":[0,1]}""");
        var plan = await CallAsync("POST experiments/plan", ExperimentApiTests.Request);
        await CallAsync("POST experiments/combine", ExperimentApiTests.Run(plan));
        await CallAsync("GET protocols");
        await CallAsync("GET tomography/bases?qubits=0");
        await CallAsync(
            "POST tomography",
            $$"""{"device":"lab","qubits":[0,1],"settings":{{JsonNode.Parse(Example("bell.json"))!["settings"]}}}"""
        );
        var points = string.Join(',', Enumerable.Range(0, 120).Select(i => $"[{i % 7},{i % 5}]"));
        var shifted = points.Replace("[", "[-9", StringComparison.Ordinal);
        await CallAsync(
            "POST tomography/discriminate",
            $$"""{"bits":[{"prepared0":[{{points}}],"prepared1":[{{shifted}}],"points":[[1,1]]}]}"""
        );
        await CallAsync("POST pauli/fit", Example("decays.json"));
        await CallAsync("POST pauli/predict", """{"device":"lab","qubits":[0,1],"depth":5}""");
        await CallAsync($"POST sweeps/{id}/refit", """{"estimator":"symmetric"}""");
        await CallAsync("POST devices/lab/calibrations", Example("calibration.json"));

        await CallAsync("PUT devices/own", Example("lab.json"));
        id = (await CallAsync("POST devices/own/sweeps", """{"protocols":["readout"],"qubits":[0]}""")).Text("id");
        await CallAsync("POST devices/demo/demo");
        await _pipeline.DrainAsync();
        var circuit = (await CallAsync($"GET sweeps/{id}/circuits")).Text("circuits.0.id");
        await CallAsync($"POST sweeps/{id}/results", $$"""{"results":[{"id":"{{circuit}}","counts":{"0":9} }]}""");
        foreach (
            var call in new[]
            {
                $"POST sweeps/{id}/resume",
                $"POST sweeps/{id}/cancel",
                $"GET sweeps/{id}",
                "GET health",
                "GET openapi.json",
            }
        )
        {
            await CallAsync(call);
        }

        var alertId = (await CallAsync("GET devices/demo/alerts")).Text("alerts.0.id");
        await CallAsync($"POST devices/demo/alerts/{alertId}/acknowledge");

        var latestId = (await CallAsync("GET devices/demo/calibrations")).Text("calibrations.0.id");
        await CallAsync($"POST devices/demo/calibrations/{latestId}/withdraw");
        await CallAsync("DELETE devices/demo");

        // Only an IBM device has reported errors, so this one checks the schema of a problem.
        await CallAsync("POST devices/own/calibrations/reported", refused: true);
        Assert.Equal(
            ["GET dashboard", "GET dashboard/{version}/{folder}/{file}"],
            _pipeline.Get<HttpApi>().Routes.Select(route => $"{route.Method} {route.Pattern}").Except(_called)
        );
    }

    private async Task<JsonNode> CallAsync(string call, string? body = null, bool refused = false)
    {
        var (method, path) = (call.Split(' ')[0], call.Split(' ')[1]);
        var route = _pipeline
            .Get<HttpApi>()
            .Routes.First(each =>
                each.Method == method && each.Match(new PathString(HttpApi.Prefix + path.Split('?')[0])) is not null
            );
        var operation = _document["paths"]![$"/{route.Pattern}"]![method.ToLowerInvariant()]!;
        var (status, reply) = await _pipeline.Api.SendAsync(method, path, body);
        Assert.True(refused == status >= 400, $"{call}: {reply}");
        if (body is not null)
            AssertFits(call, operation["requestBody"]!, body);
        AssertFits(call, operation["responses"]![refused ? "default" : $"{status}"]!, reply);
        _called.Add($"{method} {route.Pattern}");
        return JsonNode.Parse(reply)!;
    }

    private void AssertFits(string call, JsonNode message, string text)
    {
        var schema = message["content"]!.AsObject().Single().Value!["schema"]!.DeepClone();
        schema["$defs"] = _document.At("components.schemas")!.DeepClone();
        var result = JsonSchema
            .FromText(schema.ToJsonString().Replace("#/components/schemas/", "#/$defs/", StringComparison.Ordinal))
            .Evaluate(JsonNode.Parse(text), new EvaluationOptions { OutputFormat = OutputFormat.List });
        var errors = result
            .Details.Where(detail => detail.HasErrors)
            .Take(5)
            .Select(detail => $"{detail.InstanceLocation} {detail.Errors!.First().Value}");
        Assert.True(result.IsValid, $"{call}: {string.Join("; ", errors)}");
    }
}
