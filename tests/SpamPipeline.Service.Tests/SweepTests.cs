namespace SpamPipeline.Service.Tests;

public sealed class SweepTests : IDisposable
{
    private readonly Pipeline _pipeline = new();

    private ApiClient Api => _pipeline.Api;

    public void Dispose() => _pipeline.Dispose();

    [Fact]
    public async Task A_sweep_of_the_seven_qubit_device_finds_Table_1_at_the_quoted_cost()
    {
        await Api.PutAsync("devices/lab", """{"preset":"yu-wei-7","usdPerSecond":1.6}""");
        var writes = _pipeline.Store.Writes;
        var quote = await Api.PostAsync("devices/lab/sweeps", new { shots = 600_000, dryRun = true });
        Assert.Equal(writes, _pipeline.Store.Writes);

        var sweep = await _pipeline.SweepAsync(new { shots = 600_000, seed = 1 });
        Assert.Equal("completed", sweep.Text("status"));
        var circuits = (await Api.GetAsync($"sweeps/{sweep.Text("id")}/circuits")).Items("circuits");
        Assert.Equal(quote.Number("cost.circuits"), circuits.Length);
        Assert.Equal(quote.Number("cost.executions"), circuits.Sum(circuit => circuit.Number("shots")));

        // A shot is the delay, 10 µs, a measurement of 2 µs and under 1 µs of gates.
        double Usd(double microseconds) => 1.6 * (3.5 + microseconds * quote.Number("cost.executions") / 1e6);
        Assert.InRange(quote.Number("cost.usd"), Usd(262), Usd(263));

        double[] table1 = [0.011, 0.0101, 0.0074, 0.0070, 0.0085, 0.0069, 0.0067];
        Assert.All((await _pipeline.LatestAsync()).Items("qubits"), (qubit, i) =>
            Assert.Equal(table1[i], qubit.Number("preparation.value"), 4 * qubit.Number("preparation.stdError"))
        );
    }

    [Fact]
    public async Task What_a_sweep_does_not_measure_is_carried_forward_with_its_time()
    {
        await Api.PutAsync("devices/lab", $"{{{Pipeline.Line}}}");
        await _pipeline.SweepAsync();
        var first = await _pipeline.LatestAsync();
        _pipeline.Clock.Advance(TimeSpan.FromDays(1));
        await _pipeline.SweepAsync("""{"protocols":["readout"],"qubits":[1]}""");

        var second = await _pipeline.LatestAsync();
        Assert.Equal(first.At("qubits.0")!.ToJsonString(), second.At("qubits.0")!.ToJsonString());
        Assert.Equal("2026-03-02T00:00:00Z", second.Text("qubits.1.measuredAt"));
        Assert.Equal("2026-03-01T00:00:00Z", second.Text("qubits.1.preparation.measuredAt"));
        Assert.Equal(first.Number("qubits.1.preparation.value"), second.Number("qubits.1.preparation.value"));
        Assert.Single((await Api.GetAsync("devices/lab/qubits/0/history")).Items("history"));
        Assert.Equal(
            [second.Text("id"), first.Text("id")],
            (await Api.GetAsync("devices/lab/qubits/1/history"))
                .Items("history")
                .Select(entry => entry.Text("calibrationId"))
        );
    }

    [Fact]
    public async Task A_dead_qubit_is_found_then_routed_around_and_blocks_only_its_own_requests()
    {
        await Api.PutAsync(
            "devices/lab",
            """
            {"qubitCount":4,"couplings":[[0,1],[1,2],[2,3]],"twoQubitGate":"ecr",
             "readoutErrors":[0.001,0.01,0.02,0.001],
             "simulator":{"qubits":[{"preparation":0.01,"readout0":0.02,"readout1":0.03},
              {"qubit":0,"readout0":0.5,"readout1":0.5}]}}
            """
        );
        await _pipeline.SweepAsync(new { seed = 1 });
        Assert.Equal(
            ["dead", "noAncilla", "ok", "ok"],
            (await _pipeline.LatestAsync()).Items("qubits").Select(qubit => qubit.Text("status"))
        );
        await _pipeline.SweepAsync(new { seed = 2 });
        Assert.Equal(
            ["dead", "ok", "ok", "ok"],
            (await _pipeline.LatestAsync()).Items("qubits").Select(qubit => qubit.Text("status"))
        );

        await Api.PostAsync("mitigate", """{"device":"lab","qubits":[1,2],"counts":{"00":5},"method":"readout"}""");
        Assert.Contains(
            "Qubit 0 is dead",
            await Api.RefusedAsync(400, "POST", "mitigate", """{"device":"lab","qubits":[0,1],"counts":{"00":5}}""")
        );
    }

    [Fact]
    public async Task A_refit_publishes_anew_from_the_stored_counts_and_leaves_the_first_calibration_alone()
    {
        await Api.PutAsync("devices/lab", $"{{{Pipeline.Line}}}");
        var id = (await _pipeline.SweepAsync(new { seed = 1 })).Text("id");
        var first = await _pipeline.LatestAsync();
        _pipeline.Store.OnWrite = what => Assert.DoesNotContain("raw/", what);
        await Api.PostAsync($"sweeps/{id}/refit", new { estimator = "idealGate" });
        await _pipeline.DrainAsync();

        var second = await _pipeline.LatestAsync();
        Assert.Equal(second.Text("id"), (await Api.WaitAsync(id, "completed")).Text("calibrationId"));
        Assert.Equal(first.Number("qubits.0.separate.idealGate.value"), second.Number("qubits.0.preparation.value"));
        Assert.Equal(
            first.ToJsonString(),
            (await Api.GetAsync($"devices/lab/calibrations/{first.Text("id")}")).ToJsonString()
        );
    }

    [Fact]
    public async Task A_cancelled_sweep_publishes_nothing_and_a_finished_one_cannot_be_cancelled()
    {
        await Api.PutAsync("devices/lab", $"{{{Pipeline.Line}}}");
        for (var delivered = 0; delivered < 6; delivered++)
        {
            var id = await _pipeline.StartAsync();
            await _pipeline.DrainAsync(most: delivered);
            await Api.PostAsync($"sweeps/{id}/cancel");
            await _pipeline.DrainAsync();
            Assert.Equal("cancelled", (await Api.GetAsync($"sweeps/{id}")).Text("status"));
        }

        Assert.Empty((await Api.GetAsync("devices/lab/calibrations")).Items("calibrations"));
        Assert.Contains(
            "too late",
            await Api.RefusedAsync(409, "POST", $"sweeps/{(await _pipeline.SweepAsync()).Text("id")}/cancel")
        );
    }

    [Fact]
    public async Task A_poison_message_shows_in_the_status_and_the_other_pairs_finish()
    {
        await Api.PutAsync("devices/lab", """{"qubitCount":4,"couplings":[[0,1],[2,3]],"twoQubitGate":"cz"}""");
        _pipeline.Store.OnWrite = what =>
            _ = what.EndsWith("fits-00000/00001", StringComparison.Ordinal) ? throw new IOException("Poisoned.") : 0;
        var sweep = await _pipeline.SweepAsync();

        Assert.Equal("partial", sweep.Text("status"));
        Assert.Equal("No estimates for [2,3]: Poisoned.", sweep.Text("error"));
        Assert.Equal(
            Assert.Single(_pipeline.Queue.DeadLetters).Id,
            Assert.Single(sweep.Items("deadLetters")).Text("messageId")
        );
        Assert.Equal([0, 1], (await _pipeline.LatestAsync()).Items("qubits").Select(qubit => qubit.Number("qubit")));
    }

    [Fact]
    public async Task A_sweep_that_failed_on_a_broken_store_can_be_resumed()
    {
        await Api.PutAsync("devices/lab", $"{{{Pipeline.Line}}}");
        _pipeline.Store.OnWrite = what =>
            _ = what.StartsWith("raw/", StringComparison.Ordinal) ? throw new IOException("The disk is full.") : 0;
        var sweep = await _pipeline.SweepAsync();
        Assert.Equal("failed", sweep.Text("status"));
        Assert.Contains("The disk is full.", sweep.Text("error"));

        _pipeline.Store.OnWrite = _ => { };
        await Api.PostAsync($"sweeps/{sweep.Text("id")}/resume");
        await _pipeline.DrainAsync();
        Assert.Equal("completed", (await Api.GetAsync($"sweeps/{sweep.Text("id")}")).Text("status"));
    }
}
