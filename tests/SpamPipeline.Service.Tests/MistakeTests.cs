using System.Text;
using System.Text.Json.Nodes;

namespace SpamPipeline.Service.Tests;

public sealed class MistakeTests : IDisposable
{
    private const string Simulated = "simulatedCalibration";
    private const string Real = $$"""{"backend":"external",{{Pipeline.Line}}}""";
    private const string Unnamed = "{" + Pipeline.Line + "}";

    private readonly Pipeline _pipeline = new();

    private ApiClient Api => _pipeline.Api;

    public void Dispose() => _pipeline.Dispose();

    [Fact]
    public async Task Simulated_values_are_warned_of_wherever_they_are_carried()
    {
        Assert.Equal(["defaultBackend"], Codes(await Api.PutAsync("devices/lab", Unnamed)));
        await _pipeline.SweepAsync(new { seed = 1, shots = 1024 });
        var latest = await _pipeline.LatestAsync();
        Assert.Equal("simulator", latest.Text("source"));
        Assert.DoesNotContain(Simulated, await MitigateAsync(0));

        Assert.Equal([Simulated], Codes(await Api.PutAsync("devices/lab", Real)));
        var (spam0, spam1) = (latest.Number("qubits.0.spam0.value"), latest.Number("qubits.0.spam1.value"));
        var qubits = new[]
        {
            new
            {
                qubit = 0,
                spam0,
                spam1,
            },
        };
        var imported = await Api.PostAsync("devices/lab/calibrations", new { qubits });

        Assert.Equal("import", imported.Text("source"));
        Assert.Contains(Simulated, Codes(imported));
        Assert.DoesNotContain(Simulated, await MitigateAsync(0));
        Assert.Contains(Simulated, await MitigateAsync(0, "readout"));
        Assert.Contains(Simulated, await MitigateAsync(1));
        foreach (var format in new[] { "json", "csv", "m3" })
        {
            var (_, file) = await Api.SendAsync("GET", $"devices/lab/calibrations/latest?format={format}");
            var offline = new Mitigator(CalibrationFile.Read(Encoding.UTF8.GetBytes(file)));
            var counts = Counts.From([KeyValuePair.Create("0", 100)]);
            var combined = new MitigationOptions { Method = MitigationMethod.Combined };
            Assert.DoesNotContain(offline.Mitigate(counts, [0], combined).Warnings, warning =>
                warning.Code == Simulated
            );
            Assert.Contains(offline.Mitigate(counts, [1]).Warnings, warning => warning.Code == Simulated);
        }
    }

    [Fact]
    public async Task A_replaced_device_says_what_changed_and_its_lost_qubits_warn()
    {
        Assert.Null((await Api.PutAsync("devices/lab", """{"backend":"external","qubitCount":3}"""))["changes"]);
        await Api.PostAsync("devices/lab/calibrations", "qubit,spam0,spam1\n1,0.01,0.02\n2,0.01,0.02");

        var reply = await Api.PutAsync("devices/lab", """{"backend":"external","qubitCount":2}""");
        Assert.Equal("""[{"field":"qubitCount","before":3,"after":2}]""", reply["changes"]!.ToJsonString());
        Assert.Contains("removedQubit", await MitigateAsync(2));
        Assert.DoesNotContain("removedQubit", await MitigateAsync(1));

        Assert.Empty((await Api.PutAsync("devices/lab", reply.ToJsonString())).Items("changes"));
        Assert.Null((await Api.GetAsync("devices/lab"))["changes"]);
    }

    [Fact]
    public async Task Reversed_results_are_refused_and_nothing_is_stored()
    {
        var (route, results) = await RunElsewhereAsync("separate", key => key);

        var refusal = await Api.RefusedAsync(400, "POST", route, new { results, bitOrder = "left" });
        Assert.Contains("Set bitOrder to right", refusal);
        Assert.Equal(results.Length, (await Api.PostAsync(route, new { results })).Number("accepted"));
    }

    [Fact]
    public async Task Reversed_results_are_refused_when_sent_one_by_one()
    {
        var (route, results) = await RunElsewhereAsync("separate", key => string.Concat(key.Reverse()));
        var replies = new List<(int Status, string Body)>();
        foreach (var result in results.Take(results.Length / 2))
            replies.Add(await Api.SendAsync("POST", route, new { results = new[] { result } }));

        var refusal = replies.First(reply => reply.Status == 400).Body;
        Assert.Contains("Set bitOrder to left", refusal);
        Assert.Contains("the seed 1,", refusal);
    }

    [Fact]
    public async Task Two_stuck_qubits_are_not_taken_for_a_reversal()
    {
        var (route, results) = await RunElsewhereAsync("separate", _ => "01");
        foreach (var part in results.Chunk(5))
            Assert.Equal(part.Length, (await Api.PostAsync(route, new { results = part })).Number("accepted"));
    }

    [Fact]
    public async Task An_order_that_no_circuit_can_show_is_warned_of()
    {
        var (route, results) = await RunElsewhereAsync("readout", key => key, Real);
        Assert.Equal(["bitOrderUnchecked"], Codes(await Api.PostAsync(route, new { results })));
    }

    private static string[] Codes(JsonNode reply) => [.. reply.Items("warnings").Select(each => each.Text("code"))];

    private async Task<string[]> MitigateAsync(int qubit, string method = "combined")
    {
        var body = $$"""{"device":"lab","qubits":[{{qubit}}],"counts":{"0":50,"1":50},"method":"{{method}}"}""";
        return Codes(await Api.PostAsync("mitigate", body));
    }

    private async Task<(string Route, object[] Results)> RunElsewhereAsync(
        string protocol,
        Func<string, string> misread,
        string device = """{"backend":"external","qubitCount":2,"couplings":[[0,1]],"twoQubitGate":"cz"}"""
    )
    {
        await Api.PutAsync("devices/lab", device);
        var id = (await _pipeline.SweepAsync(new { protocols = new[] { protocol }, seed = 1 })).Text("id");
        var random = new Random(1);
        object Run(JsonNode circuit)
        {
            var keys = new QasmProgram(circuit.Text("qasm")).Sample(50, _ => (0.01, 0.02, 0.03), random);
            return new { id = circuit.Text("id"), counts = keys.CountBy(misread).ToDictionary() };
        }

        var circuits = (await Api.GetAsync($"sweeps/{id}/circuits")).Items("circuits");
        return ($"sweeps/{id}/results", [.. circuits.Select(Run)]);
    }
}
