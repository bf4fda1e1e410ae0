namespace SpamPipeline.Service.Tests;

public sealed class PulseAndParallelApiTests : IDisposable
{
    private readonly Pipeline _pipeline = new();

    private ApiClient Api => _pipeline.Api;

    public void Dispose() => _pipeline.Dispose();

    [Fact]
    public async Task Both_are_priced_published_carried_forward_and_checked_on_import()
    {
        await Api.PutAsync(
            "devices/lab",
            $$$"""
            {{{{Pipeline.Line}}},"simulator":{"qubits":[{"readout0":0.01,"readout1":0.03,"overRotation":-0.01}],
             "disturbances":[{"qubit":1,"source":2,"readout":0.02}]}}
            """
        );
        string[] protocols = ["separate", "parallel", "pingpong"];
        var quote = await Api.PostAsync("devices/lab/sweeps", new { protocols, dryRun = true });
        Assert.Equal(16, quote.Number("byProtocol.readout.circuits") / (quote.Number("rounds") - 2));
        Assert.Equal(12 * 16384, quote.Number("byProtocol.pingpong.executions"));
        Assert.Equal(6 * (1 + 2 + 3) * 16384, quote.Number("byProtocol.parallel.executions"));

        await _pipeline.SweepAsync("""{"protocols":["separate","parallel","pingpong"],"seed":1}""");
        _pipeline.Clock.Advance(TimeSpan.FromHours(1));
        await _pipeline.SweepAsync("""{"protocols":["readout"],"seed":2}""");
        var latest = await _pipeline.LatestAsync();
        Assert.Equal(0.0296, latest.Number("qubits.1.parallel.together.spam0.value"), 0.005);
        Assert.Equal(0.01, latest.Number("qubits.1.parallel.grouped.spam0.value"), 0.003);
        Assert.Equal(-0.01, latest.Number("qubits.1.pingpong.theta.value"), 0.001);
        Assert.Equal("2026-03-01T00:00:00Z", latest.Text("qubits.1.parallel.measuredAt"));
        Assert.Equal("2026-03-01T00:00:00Z", latest.Text("qubits.1.pingpong.measuredAt"));
        Assert.Contains("parallelDiffers", latest.Items("warnings").Select(warning => warning.Text("code")));

        latest.At("qubits.1.parallel.alone.spam1")!["value"] = 2;
        var refusal = await Api.RefusedAsync(400, "POST", "devices/lab/calibrations", latest.ToJsonString());
        Assert.Contains("parallel.alone.spam1", refusal);
    }

    [Fact]
    public async Task Circuits_of_every_width_run_elsewhere_and_show_the_errors_of_company()
    {
        await Api.PutAsync("devices/lab", $$"""{{{Pipeline.Line}},"backend":"external"}""");
        var id = (await _pipeline.SweepAsync("""{"protocols":["parallel","pingpong"],"shots":2048}""")).Text("id");
        var random = new Random(1);
        Dictionary<string, int> Run(QasmProgram program, int shots)
        {
            var misread = program.Measured.Count == 1 ? 0.01 : 0.1;
            return program.Sample(shots, _ => (0, misread, misread), random).CountBy(key => key).ToDictionary();
        }

        var circuits = (await Api.GetAsync($"sweeps/{id}/circuits")).Items("circuits");
        var results = circuits.Select(each => new
        {
            id = each.Text("id"),
            counts = Run(new QasmProgram(each.Text("qasm")), (int)each.Number("shots")),
        });
        await Api.PostAsync($"sweeps/{id}/results", new { results });
        await _pipeline.DrainAsync();

        // The ends of the line share a batch, and its middle has one to itself.
        var latest = await _pipeline.LatestAsync();
        Assert.Equal(0.1, latest.Number("qubits.0.parallel.grouped.spam1.value"), 0.025);
        Assert.Equal(0.01, latest.Number("qubits.1.parallel.grouped.spam1.value"), 0.01);
        Assert.Equal(0.01, latest.Number("qubits.0.parallel.alone.spam1.value"), 0.01);
        Assert.Equal(0, latest.Number("qubits.0.pingpong.theta.value"), 0.003);
    }

    [Theory]
    [InlineData("""pingpong":{"theta":4,"epsilon":0}""", "pingpong.theta")]
    [InlineData("""pingpong":{"epsilon":0}""", "theta")]
    [InlineData("""parallel":{"agreementProbability":1}""", "together")]
    public async Task An_impossible_result_is_not_imported(string part, string cause)
    {
        await Api.PutAsync("devices/lab", new { qubitCount = 1 });
        var body = $$"""{"qubits":[{"qubit":0,"spam0":0.01,"spam1":0.02,"{{part}}}]}""";
        Assert.Contains(cause, await Api.RefusedAsync(400, "POST", "devices/lab/calibrations", body));
    }
}
