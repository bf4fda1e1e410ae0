using System.Text;
using System.Text.Json.Nodes;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;
using SpamPipeline.Service.Api;
using SpamPipeline.Service.Messaging;

namespace SpamPipeline.Service.Tests;

/// <summary>No request gives a 500, and none that is accepted makes later work throw.</summary>
public sealed class RouteFuzzTests : IDisposable
{
    private const string Circuit = """
        "qubits":[0,1],"counts":{"00":480,"01":30,"11":490},"shots":1000,"bitOrder":"right",
         "observables":["0.5*ZZ - I1",{"ZI":1},[["IZ",2]]],"marginals":[[1]],"distribution":true
        """;

    private const string ByBit = """
        "counts":{"000":480,"011":30,"101":490},"observables":["Z[0] Z[2]","0.5*1[2] - Z[0]"],"marginals":[[2]]
        """;

    private const string Flipped = """
        "method":"separate","flipped":[{"qubits":[0],"counts":{"01":9,"10":8},"shots":17},
         {"qubits":[1],"counts":"10,9\n01,8","circuit":0}]
        """;

    private const string Prediction = """
        {"device":"lab","qubits":[0,1],"depth":5,"input":"01","spam":"input","counts":{"01":9,"00":1},"at":"2030-01-01"}
        """;

    private const string SkippingPrediction = """
        {"device":"lab","qubits":{"1":0},"depth":5,"input":"1","counts":{"010":9,"101":1}}
        """;

    private readonly Faults _faults = new();
    private readonly Pipeline _pipeline;

    public RouteFuzzTests() =>
        _pipeline = new Pipeline(services =>
            services.AddSingleton<ILoggerProvider>(_faults).AddSingleton<IHttpClientFactory, NoNetwork>()
        );

    private ApiClient Api => _pipeline.Api;

    public void Dispose() => _pipeline.Dispose();

    [Fact]
    public async Task Mitigation_and_analyses()
    {
        await CalibrateAsync();
        await FuzzAsync(
            300,
            "POST",
            "mitigate",
            [
                $$"""{"device":"lab",{{Circuit}},{{Flipped}},"at":"2030-01-01"}""",
                $$"""{"device":"lab",{{Circuit}},"method":"pauli","depth":5,"spam":"averaged"}""",
                $$"""{"device":"lab",{{Circuit}},"postselect":{"0":1},"conserve":[{"bits":[0,1],"ones":2}]}""",
                $$"""{"device":"lab",{{Circuit}},"conserve":"0-1=2","steering":[{"qubit":0,"bit":0}]}""",
                $$"""{"device":"lab","qubits":[0,null,1],{{ByBit}}}""",
                $$"""{"device":"lab","qubits":{"0":1,"2":0},{{ByBit}}}""",
            ]
        );
        await FuzzAsync(
            200,
            "POST",
            "mitigate/batch",
            [
                $$"""{"device":"lab","method":"readout","circuits":[{{{Circuit}}},{{{Circuit}},{{Flipped}}}]}""",
                $$"""{"device":"lab","qubits":[{"0":1,"2":0},[0,null,1]],"circuits":[{{{ByBit}}},{{{ByBit}}}]}""",
                .. Samples
                    .Counts.Where(counts => counts is ['{', '"', ..])
                    .Select(counts => $$"""{"device":"lab","qubits":[0,1],"counts":{{counts}}}"""),
            ]
        );
        await FuzzAsync(
            80,
            "POST",
            "mitigate/plan",
            ["""{"device":"lab","qubits":[0,1],"shots":1000,"order":2,"maxCircuits":3,"at":"2030-01-01"}"""]
        );
        await FuzzAsync(80, "POST", "experiments/plan", [ExperimentApiTests.Request]);
        await FuzzAsync(30, "POST", "mitigate/masks", ["""{"width":3,"count":4,"seed":1}"""]);
        const string Twirls = """[{"mask":"0","counts":{"0":90,"1":2}},{"mask":"1","counts":{"0":9,"1":83}}]""";
        await FuzzAsync(
            100,
            "POST",
            "mitigate",
            [$$"""{"twirls":{{Twirls}},"reference":{{Twirls}},"observables":["Z"]}"""]
        );
        await FuzzAsync(100, "POST", "tomography", [Samples.Tomography]);
        await FuzzAsync(
            10,
            "POST",
            "tomography",
            [Samples.Tomography.Replace("mle", "bme").Replace("readout", "povm")]
        );
        await FuzzAsync(10, "POST", "tomography/discriminate", [Samples.Discriminate]);
        await FuzzAsync(80, "POST", "pauli/predict", [Prediction, SkippingPrediction]);
        await FuzzAsync(
            120,
            "POST",
            "pauli/fit",
            [
                """
                {"decays":[{"depth":1,"counts":{"00":92,"01":3,"10":5},"shots":100},
                 {"depth":10,"counts":{"00":83,"01":6,"11":2}},{"depth":20,"counts":{"00":75,"10":13}}],
                 "width":2,"couplings":[[0,1]],"bootstrap":40,"seed":1,"predict":[{"depth":5,"counts":{"00":9}}]}
                """,
            ]
        );
        _faults.AssertNone();
    }

    [Fact]
    public async Task Calibrations_and_their_use()
    {
        var whole = await CalibrateAsync();
        async Task UseAsync(JsonNode imported)
        {
            var chosen = $"\"device\":\"lab\",\"calibrationId\":\"{imported.Text("id")}\"";
            await SendAsync("POST", "mitigate", $"{{{chosen},{Circuit},{Flipped}}}");
            await SendAsync("POST", "mitigate", $"{{{chosen},{Circuit},\"method\":\"pauli\",\"depth\":5}}");
            await SendAsync("POST", "mitigate/plan", $"{{{chosen},\"qubits\":[0,1]}}");
            await SendAsync("POST", "pauli/predict", $"{{{chosen},\"qubits\":[0,1],\"depth\":5,\"spam\":\"input\"}}");
            await SendAsync(
                "POST",
                "tomography",
                Samples.Tomography.Replace("\"device\":\"lab\"", chosen).Replace("\"detector\":\"readout\",", "")
            );
            await SendAsync("GET", $"devices/lab/corrections?calibrationId={imported.Text("id")}");
            await SendAsync("GET", $"devices/lab/calibrations/{imported.Text("id")}?format=m3");
        }

        await FuzzAsync(60, "POST", "devices/lab/calibrations", Samples.Calibrations, UseAsync);
        await FuzzAsync(60, "POST", "devices/lab/calibrations", [Samples.CheckedCalibration], UseAsync);
        await FuzzAsync(60, "POST", "devices/lab/calibrations", [whole.ToJsonString()], UseAsync);
        _faults.AssertNone();
    }

    [Fact]
    public async Task Devices_and_their_sweeps()
    {
        await FuzzAsync(
            100,
            "PUT",
            "devices/lab",
            [
                Samples.Device,
                Samples.Device,
                Samples.Device,
                """{"preset":"yu-wei-7","brokenQubits":[6],"repetitionDelay":1}""",
            ],
            async _ =>
            {
                await SendAsync("GET", "devices/lab/schedules");
                if (
                    await SendAsync("POST", "devices/lab/sweeps", """{"shots":64,"qubits":[0,1],"seed":1}""") is
                    { } sweep
                )
                {
                    await DrainAsync();
                    await SendAsync("POST", $"sweeps/{sweep.Text("id")}/cancel");
                }
            }
        );
        _faults.AssertNone();
    }

    [Fact]
    public async Task Sweeps_and_refits()
    {
        await CalibrateAsync();
        await FuzzAsync(
            30,
            "POST",
            "devices/lab/sweeps",
            [Samples.Sweep, """{"precision":0.01,"qubits":[0],"dryRun":true}"""]
        );
        await FuzzAsync(10, "POST", "devices/lab/sweeps", [Samples.BayesSweep]);
        var id = (await _pipeline.SweepAsync(Samples.BayesSweep.Replace("\"bayes\"]", "\"bayes\",\"separate\"]"))).Text(
            "id"
        );
        await FuzzAsync(10, "POST", $"sweeps/{id}/refit", ["""{"estimator":"idealGate","priors":{"z0":[0.8,1]}}"""]);
        _faults.AssertNone();
    }

    [Fact]
    public async Task An_external_sweeps_counts()
    {
        await Api.PutAsync(
            "devices/lab",
            """{"backend":"external","qubitCount":2,"couplings":[[0,1]],"twoQubitGate":"cz"}"""
        );
        var mutator = new Mutator("results");
        for (var round = 0; round < Mutator.Rounds(12); round++)
        {
            var id = (await _pipeline.SweepAsync(round % 4 == 0 ? Samples.Sweep : """{"shots":64,"seed":1}""")).Text(
                "id"
            );

            // Counts that are valid, but that no working device would give: the same for every circuit, or lopsided.
            string[] weights = ["0", "1", "1", "7", "1000", "1e11"];
            var fixedCounts = mutator.Pick([true, false]);
            var results = (await Api.GetAsync($"sweeps/{id}/circuits"))
                .Items("circuits")
                .Select(circuit =>
                {
                    var width = circuit.Items("qubits").Length;
                    var (zeros, ones) = (new string('0', width), new string('1', width));
                    var weight = fixedCounts ? "0" : mutator.Pick(weights);
                    var counts = $$"""{"{{zeros}}":{{weight}},"{{ones}}":1}""";
                    return $$"""{"id":"{{circuit.Text("id")}}","counts":{{counts}}}""";
                });
            var body = $$"""{"measuredAt":"2026-02-01","bitOrder":"right","results":[{{string.Join(',', results)}}]}""";
            foreach (
                var attempt in Enumerable
                    .Range(0, 5)
                    .Select(_ => mutator.Damage(body))
                    .Append(Encoding.UTF8.GetBytes(body))
            )
            {
                await TryAsync("POST", $"sweeps/{id}/results", attempt);
            }
        }

        Assert.NotEmpty((await Api.GetAsync("devices/lab/calibrations")).Items("calibrations"));
        _faults.AssertNone();
    }

    [Fact]
    public async Task Every_routes_path_and_query()
    {
        var calibration = await CalibrateAsync();
        var mutator = new Mutator("paths");
        string[] names =
        [
            "limit",
            "cursor",
            "at",
            "format",
            "qubits",
            "threshold",
            "calibrationId",
            "shots",
            "measuredAt",
            "status",
            "bitOrder",
        ];
        string Word() => Uri.EscapeDataString(mutator.Word());

        // Deleting comes last, or the other routes would find no device.
        foreach (var route in _pipeline.Get<HttpApi>().Routes.OrderBy(route => route.Method == "DELETE"))
        {
            // A demo is two weeks of sweeps, and takes nothing but its name.
            var demo = route.Pattern.EndsWith("/demo", StringComparison.Ordinal);
            for (var round = 0; round < Mutator.Rounds(demo ? 1 : 20); round++)
            {
                string Fill(string valid) => mutator.Pick([valid, valid, Word()]);
                var path = route
                    .Pattern.Replace("{device}", demo ? mutator.Pick(["..", "%00", "%20"]) : Fill("lab"))
                    .Replace("{qubit}", Fill("0"))
                    .Replace(
                        "{id}",
                        Fill(
                            calibration.Text(
                                route.Pattern.StartsWith("sweeps", StringComparison.Ordinal) ? "sweepId" : "id"
                            )
                        )
                    );
                var body = route.Pattern.EndsWith("/calibrations", StringComparison.Ordinal)
                    ? Samples.Calibrations[0]
                    : mutator.Word();
                await TryAsync(
                    route.Method,
                    $"{path}?{mutator.Pick(names)}={Word()}&{mutator.Pick(names)}={Word()}",
                    Encoding.UTF8.GetBytes(body)
                );
            }
        }

        _faults.AssertNone();
    }

    /// <summary>Gives "lab" a calibration from every protocol.</summary>
    private async Task<JsonNode> CalibrateAsync()
    {
        await Api.PutAsync("devices/lab", Samples.Device);
        await _pipeline.SweepAsync(Samples.BayesSweep);
        await _pipeline.SweepAsync(Samples.Sweep);
        return await _pipeline.LatestAsync();
    }

    /// <summary>Each sample is first sent whole, to show that it is valid.</summary>
    private async Task FuzzAsync(
        int rounds,
        string method,
        string path,
        string[] samples,
        Func<JsonNode, Task>? use = null
    )
    {
        foreach (var sample in samples.Distinct())
        {
            var (status, reply) = await Api.SendAsync(method, path, sample);
            Assert.True(status < 300, $"{path} refused {sample}: {reply}");
            await DrainAsync();
        }

        var mutator = new Mutator(path);
        for (var round = 0; round < Mutator.Rounds(rounds); round++)
            await TryAsync(method, path, mutator.Damage(mutator.Pick(samples)), use);
    }

    private Task TryAsync(string method, string path, byte[] body, Func<JsonNode, Task>? use = null) =>
        _faults.TryAsync($"{method} {path} {Encoding.UTF8.GetString(body)}", async () =>
        {
            if (await SendAsync(method, path, body) is { } reply && use is not null)
                await use(reply);
            await DrainAsync();
        });

    /// <summary>The reply, if it is JSON and the request was accepted.</summary>
    private async Task<JsonNode?> SendAsync(string method, string path, object? body = null)
    {
        var (status, reply) = await Api.SendAsync(method, path, body);
        Assert.True(status < 500, $"{method} {path} gave {reply}");
        return status < 300 && reply.StartsWith('{') ? JsonNode.Parse(reply) : null;
    }

    private async Task DrainAsync()
    {
        await _pipeline.DrainAsync();
        Assert.DoesNotContain(_pipeline.Queue.Pending, entry => Queues.Stages.Contains(entry.Message.Queue));
    }

    private sealed class NoNetwork : IHttpClientFactory
    {
        public HttpClient CreateClient(string name) =>
            throw new InvalidOperationException("A fuzz test must not reach the network.");
    }
}
