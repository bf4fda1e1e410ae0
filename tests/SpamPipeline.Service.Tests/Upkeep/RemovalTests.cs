using SpamPipeline.Service.Upkeep;

namespace SpamPipeline.Service.Tests;

public class RemovalTests
{
    private const string Readout = """{"protocols":["readout"],"shots":256,"seed":1}""";

    [Fact]
    public async Task A_device_is_deleted_once_idle_and_only_what_it_spent_is_remembered()
    {
        using var pipeline = new Pipeline();
        const string Definition = """{"qubitCount":1,"budget":{"secondsPerPeriod":1000}}""";
        await pipeline.Api.PutAsync("devices/lab", Definition);
        await pipeline.Api.PutAsync("devices/lab-2", Definition);
        await pipeline.Api.PostAsync("devices/lab-2/calibrations", "qubit,spam0,spam1\n0,0.01,0.03");
        var id = await pipeline.StartAsync(Readout);
        Assert.Contains(id, await pipeline.Api.RefusedAsync(409, "DELETE", "devices/lab"));
        await pipeline.DrainAsync();
        await pipeline.LatestAsync();

        Assert.Equal(200, (await pipeline.Api.SendAsync("DELETE", "devices/lab")).Status);
        await pipeline.Api.RefusedAsync(404, "DELETE", "devices/lab");
        await pipeline.Api.RefusedAsync(404, "GET", $"sweeps/{id}");
        Assert.Contains("\"seconds\"", Assert.Single(pipeline.Store.Contents, text => text.Contains(id)));
        await pipeline.Api.GetAsync("devices/lab-2/calibrations/latest");

        await pipeline.Api.PutAsync("devices/lab", Definition);
        await pipeline.Api.RefusedAsync(404, "GET", $"devices/lab/calibrations/{id}");
        Assert.Empty((await pipeline.Api.GetAsync("devices/lab/qubits/0/history")).Items("history"));
    }

    [Fact]
    public async Task Thinning_keeps_each_period_s_last_and_what_the_latest_and_open_alerts_rest_on()
    {
        using var lab = await Lab.OpenAsync();
        var source = (await lab.ImportAsync(20, qubit: 1, spam: 0.02)).Text("id");
        var ids = new List<string>();
        foreach (var spam in new[] { 0.0201, 0.0202, 0.0203, 0.0204, 0.2, 0.201, 0.202 })
            ids.Add((await lab.ImportAsync(10 - ids.Count, qubit: 0, spam)).Text("id"));
        var latest = $"{await lab.LatestAsync()}";
        lab.Pipeline.Clock.Advance(TimeSpan.FromDays(40));
        await lab.Pipeline.Get<Housekeeper>().ApplyRetentionAsync();
        Assert.Equal(8, (await lab.EntriesAsync()).Length);

        await lab.Api.RefusedAsync(400, "PUT", "devices/lab", """{"qubitCount":3,"retention":{"countsDays":0}}""");
        await lab.Api.PutAsync("devices/lab", """{"backend":"external","qubitCount":3,"retention":{"calibrationDays":30}}""");
        await lab.Pipeline.Get<Housekeeper>().ApplyRetentionAsync();
        Assert.Equal([ids[6], ids[4], ids[3], source], (await lab.EntriesAsync()).Select(entry => entry.Text("id")));
        Assert.Equal(latest, $"{await lab.LatestAsync()}");
        Assert.Equal(3, (await lab.Api.GetAsync("devices/lab/qubits/0/history")).Items("history").Length);
        Assert.Contains("retention", await lab.Api.RefusedAsync(404, "GET", $"{Lab.Calibrations}/{ids[0]}"));
    }

    [Fact]
    public async Task Old_counts_are_dropped_unless_the_latest_rests_on_them()
    {
        using var pipeline = new Pipeline();
        await pipeline.Api.PutAsync("devices/lab", """{"qubitCount":1,"retention":{"countsDays":30}}""");
        var old = (await pipeline.SweepAsync(Readout)).Text("id");
        pipeline.Clock.Advance(TimeSpan.FromDays(1));
        var latest = (await pipeline.SweepAsync(Readout)).Text("id");
        pipeline.Clock.Advance(TimeSpan.FromDays(40));
        await pipeline.Get<Housekeeper>().ApplyRetentionAsync();

        Assert.Empty(await pipeline.Store.ListBlobsAsync($"raw/{old}"));
        Assert.Empty(await pipeline.Store.ListBlobsAsync($"sweeps/{old}/counts"));
        Assert.Contains("retention", await pipeline.Api.RefusedAsync(409, "POST", $"sweeps/{old}/refit"));
        await pipeline.Api.PostAsync($"sweeps/{latest}/refit");
    }
}
