using System.Text.Json.Nodes;

namespace SpamPipeline.Service.Tests;

/// <summary>A late measurement reaches the calibrations after it, and changes none that was published.</summary>
public class RevisionTests
{
    [Fact]
    public async Task A_late_import_reaches_latest_and_every_published_id_still_gives_its_reply()
    {
        using var lab = await WithHistoryAsync();
        var published = await PublishedAsync(lab);
        var before = await lab.MitigateAsync(0, 0.02);
        await ImportLateAsync(lab);
        var after = await lab.MitigateAsync(0, 0.02);

        Assert.Equal(0.96 / 0.88, before.Number("expectations.0.value"), 1e-9);
        Assert.Equal(1, after.Number("expectations.0.value"), 1e-9);
        Assert.Equal((await lab.EntriesAsync())[0].Text("revisedAs"), after.Text("calibration.id"));
        foreach (var reply in new[] { before, after })
        {
            var again = await lab.MitigateAsync(0, 0.02, $"\"calibrationId\":\"{reply.Text("calibration.id")}\",");
            Assert.Equal(reply.ToJsonString(), again.ToJsonString());
        }

        Assert.Subset(await PublishedAsync(lab), published);
        Assert.Equal([0.06, 0.02, 0.02, 0.02], await Spam0Async(lab, qubit: 0, 9, 8, 5, 0));
        Assert.Empty((await lab.Api.GetAsync("devices/lab/alerts")).Items("alerts"));
    }

    [Fact]
    public async Task A_refit_reaches_the_calibrations_that_carry_its_preparation_error()
    {
        using var lab = await Lab.OpenAsync();
        var sweep = await lab.SweepAsync(9, """{"qubits":[0,1]}""", reading => reading.AfterGate ? 0.04 : 0.03);
        await lab.ImportAsync(5, qubit: 0, spam: 0.03);
        await lab.ImportAsync(1, qubit: 2, spam: 0.03);
        var published = await PublishedAsync(lab);
        await lab.Api.PostAsync($"sweeps/{sweep}/refit", new { estimator = "idealGate" });
        await lab.Pipeline.DrainAsync();

        // With an ideal gate, all that a CNOT adds is the control's δ_SP times the contrast.
        var original = await lab.Api.GetAsync($"{Lab.Calibrations}/{sweep}");
        Assert.NotEqual(0.01 / 0.94, original.Number("qubits.0.preparation.value"), 1e-4);
        foreach (var hoursAgo in new[] { 9, 5, 0 })
            Assert.Equal(0.01 / 0.94, (await KnownAsync(lab, hoursAgo)).Number("qubits.0.preparation.value"), 1e-4);
        Assert.Subset(await PublishedAsync(lab), published);
    }

    [Fact]
    public async Task Importing_any_file_again_writes_nothing()
    {
        using var lab = await WithHistoryAsync();
        var late = await ImportLateAsync(lab);
        var writes = lab.Pipeline.Store.Writes;

        Assert.Equal(late.ToJsonString(), (await ImportLateAsync(lab)).ToJsonString());
        await ImportHistoryAsync(lab);
        Assert.Equal(writes, lab.Pipeline.Store.Writes);
    }

    [Fact]
    public async Task A_late_rise_opens_one_alert_which_its_revisions_neither_repeat_nor_resolve()
    {
        using var lab = await WithHistoryAsync();
        await lab.ImportAsync(8, qubit: 0, spam: 0.2);
        await lab.ImportAsync(7, qubit: 2, spam: 0.03);
        await lab.ImportAsync(0, qubit: 1, spam: 0.03);

        var alert = Assert.Single((await lab.Api.GetAsync("devices/lab/alerts")).Items("alerts"));
        Assert.Equal(("open", 0), (alert.Text("status"), alert.Number("qubits.0")));
    }

    [Fact]
    public Task A_late_import_that_crashes_at_any_write_is_finished_by_a_retry() =>
        AtEachWriteAsync(
            _ => throw new IOException("The process died."),
            async lab =>
            {
                await ImportLateAsync(lab);
                Assert.Equal([0.06, 0.02, 0.02, 0.02], await Spam0Async(lab, qubit: 0, 9, 8, 5, 0));
                Assert.Equal(4, (await lab.EntriesAsync()).Length);
                Assert.Equal(2, (await lab.Api.GetAsync("devices/lab/qubits/0/history")).Items("history").Length);
            }
        );

    [Theory]
    [InlineData(10)]
    [InlineData(6)]
    [InlineData(0)]
    public Task An_import_that_overtakes_a_late_one_at_any_write_loses_nothing_of_either(int hoursAgo) =>
        AtEachWriteAsync(
            lab => lab.ImportAsync(hoursAgo, qubit: 2, spam: 0.04).GetAwaiter().GetResult(),
            async lab =>
            {
                Assert.Equal([0.02, 0.02, 0.02], await Spam0Async(lab, qubit: 0, 8, 5, 0));
                Assert.Equal([0.04, 0.04], await Spam0Async(lab, qubit: 2, Math.Min(5, hoursAgo), 0));
            }
        );

    /// <summary>Interrupts a late import just before and just after each of its writes in turn.</summary>
    private static async Task AtEachWriteAsync(Action<Lab> interrupt, Func<Lab, Task> check)
    {
        for (var chosen = 0; ; chosen++)
        {
            using var lab = await WithHistoryAsync();
            var step = 0;
            lab.Pipeline.Store.OnWrite = _ =>
            {
                if (step++ == chosen)
                    interrupt(lab);
            };
            await lab.Api.SendAsync("POST", Lab.Calibrations, LateFile(lab));
            if (step <= chosen)
            {
                Assert.InRange(chosen, 14, 100);
                return;
            }

            await check(lab);
        }
    }

    private static async Task<Lab> WithHistoryAsync()
    {
        var lab = await Lab.OpenAsync();
        await ImportHistoryAsync(lab);
        return lab;
    }

    /// <summary>Qubit 0 is measured once, and then only carried forward.</summary>
    private static async Task ImportHistoryAsync(Lab lab)
    {
        await lab.ImportAsync(9, qubit: 0, spam: 0.06);
        await lab.ImportAsync(5, qubit: 1, spam: 0.03);
        await lab.ImportAsync(1, qubit: 1, spam: 0.031);
    }

    private static string LateFile(Lab lab) =>
        $$"""{"measuredAt":"{{lab.Ago(8)}}","qubits":[{"qubit":0,"spam0":0.02,"spam1":0.02}]}""";

    private static Task<JsonNode> ImportLateAsync(Lab lab) => lab.Api.PostAsync(Lab.Calibrations, LateFile(lab));

    private static Task<JsonNode> KnownAsync(Lab lab, int hoursAgo) =>
        lab.Api.GetAsync($"{Lab.Calibrations}/latest?at={lab.Ago(hoursAgo)}");

    private static async Task<List<double>> Spam0Async(Lab lab, int qubit, params int[] hoursAgo)
    {
        var values = new List<double>();
        foreach (var hours in hoursAgo)
        {
            var qubits = (await KnownAsync(lab, hours)).Items("qubits");
            values.Add(qubits.Single(each => each.Number("qubit") == qubit).Number("spam0.value"));
        }

        return values;
    }

    private static async Task<HashSet<string>> PublishedAsync(Lab lab)
    {
        var texts = new HashSet<string>();
        foreach (var entry in await lab.EntriesAsync())
            texts.Add((await lab.Api.GetAsync($"{Lab.Calibrations}/{entry.Text("id")}")).ToJsonString());
        return texts;
    }
}
