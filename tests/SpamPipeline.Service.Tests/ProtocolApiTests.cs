namespace SpamPipeline.Service.Tests;

public sealed class ProtocolApiTests : IDisposable
{
    private readonly Pipeline _pipeline = new();

    private ApiClient Api => _pipeline.Api;

    public void Dispose() => _pipeline.Dispose();

    [Fact]
    public async Task Bayes_and_bounds_are_published_refitted_carried_forward_and_turned_into_corrections()
    {
        await Api.PutAsync(
            "devices/lab",
            $$$"""
            {{{{Pipeline.Line}}},"simulator":{"qubits":[{"preparation":0.01,"y0":0.05,"readout0":0.02,"readout1":0.04}],
             "couplers":[{"depolarizing":0.005}]}}
            """
        );
        var sweep = await _pipeline.SweepAsync("""{"protocols":["bayes","bounds"],"seed":1,"shots":100000}""");
        Assert.All((await _pipeline.LatestAsync()).Items("qubits"), qubit =>
        {
            Assert.Equal(0.98, qubit.Number("bayes.z0.value"), 4 * qubit.Number("bayes.z0.stdError"));
            Assert.InRange(0.01, qubit.Number("bounds.preparation.lower"), qubit.Number("bounds.preparation.upper"));
        });

        Assert.Contains(
            "no prior for 'w'",
            await Api.RefusedAsync(400, "POST", $"sweeps/{sweep.Text("id")}/refit", """{"priors":{"w":[0,1]}}""")
        );
        await Api.PostAsync($"sweeps/{sweep.Text("id")}/refit", """{"priors":{"x0":[-0.0001,0.0001]}}""");
        await _pipeline.DrainAsync();
        _pipeline.Clock.Advance(TimeSpan.FromHours(1));
        await _pipeline.SweepAsync("""{"protocols":["readout"]}""");

        var corrections = await Api.GetAsync("devices/lab/corrections?qubits=1-2");
        Assert.Equal(-Math.PI / 2, corrections.Number("qubits.0.rz"), 0.003);
        Assert.Equal(-0.051, corrections.Number("qubits.0.ry"), 0.01);
        Assert.Equal("2026-03-01T00:00:00Z", corrections.Text("qubits.0.measuredAt"));
        Assert.Contains("sx $2;", corrections.Text("qasm"));
        Assert.Equal("", (await Api.GetAsync("devices/lab/corrections?threshold=0.1")).Text("qasm"));
    }

    [Fact]
    public async Task Cooling_and_joint_are_published_carried_forward_and_checked_on_import()
    {
        await Api.PutAsync(
            "devices/lab",
            $$$"""
            {{{{Pipeline.Line}}},"simulator":{"qubits":[{"preparation":0.05,"readout0":0.02,"readout1":0.04}],
             "couplers":[{"depolarizing":0.005}]}}
            """
        );
        await _pipeline.SweepAsync("""{"protocols":["cooling","joint"],"groups":[[0,1,2]],"seed":1,"shots":100000}""");
        _pipeline.Clock.Advance(TimeSpan.FromHours(1));
        await _pipeline.SweepAsync("""{"protocols":["readout"],"seed":2}""");

        var latest = await _pipeline.LatestAsync();
        Assert.Equal(0.05, latest.Number("qubits.0.cooling.preparation.value"), 0.004);
        Assert.Equal(0.95 * 0.95, latest.Number("joint.0.probabilities.0.value"), 0.006);
        Assert.All(["qubits.0.cooling", "joint.0"], part =>
        {
            Assert.Equal("2026-03-01T00:00:00Z", latest.Text($"{part}.measuredAt"));
            Assert.True(latest.At($"{part}.simulated")!.GetValue<bool>());
        });

        const string Import = "devices/lab/calibrations";
        Task<string> RefusalAsync(string part, string field, double? value)
        {
            var changed = latest.DeepClone();
            changed.At(part)![field] = value;
            return Api.RefusedAsync(400, "POST", Import, changed.ToJsonString());
        }

        Assert.Contains("cooling must have values", await RefusalAsync("qubits.0.cooling.cooled", "value", 2));
        Assert.Contains("as its ancilla", await RefusalAsync("qubits.0.cooling", "ancilla", 0));
        Assert.Contains("4 × 4 readout", await RefusalAsync("joint.0", "readout", null));
        Assert.Contains("inside its interval", await RefusalAsync("joint.0.covariances.0.1", "lower", 0.5));
        await Api.PostAsync(Import, latest.ToJsonString());
    }

    [Fact]
    public async Task Circuits_that_two_protocols_need_run_once()
    {
        await Api.PutAsync("devices/lab", """{"qubitCount":2,"couplings":[[0,1]],"twoQubitGate":"cx"}""");
        async Task<double> CircuitsAsync(params string[] protocols) =>
            (await Api.PostAsync("devices/lab/sweeps", new { protocols, dryRun = true })).Number("cost.circuits");
        Assert.Equal(
            await CircuitsAsync("separate") + await CircuitsAsync("bayes") - await CircuitsAsync("readout"),
            await CircuitsAsync("separate", "bayes", "readout")
        );
    }
}
