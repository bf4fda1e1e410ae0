using SpamPipeline.Cli.Storage;
using SpamPipeline.Service.Storage;
using SpamPipeline.Service.Sweeps;

namespace SpamPipeline.Cli.Tests;

public sealed class ServerTests : IDisposable
{
    private readonly Workspace _spam = new();

    public void Dispose() => _spam.Dispose();

    [Fact]
    [Slow("strains a real server")]
    public async Task A_server_killed_in_each_stage_publishes_the_same_calibration_after_restarting()
    {
        var (process, api, _) = await _spam.ServeAsync();
        async Task<string> StartAsync(string device)
        {
            await api.PutAsync($"devices/{device}", new { preset = "heavy-hex-156" });
            return (await api.PostAsync($"devices/{device}/sweeps", new { seed = 5 })).Text("id");
        }

        await api.WaitAsync(await StartAsync("clean"), "completed");
        var id = await StartAsync("killed");
        using var database = new Database(_spam.Store);
        var documents = new Documents(new SqliteStore(database));
        foreach (var stage in new[] { SweepStatus.Planned, SweepStatus.Waiting })
        {
            async Task<SweepStatus> StatusAsync() =>
                (await documents.GetAsync<Sweep>(new RowKey(Table.Sweeps, id, "sweep")))!.Status;
            await Eventually.TrueAsync(async () => await StatusAsync() >= stage);
            process.Kill();
            await process.WaitForExitAsync();
            Assert.True(await StatusAsync() < SweepStatus.Completed);
            (process, api, _) = await _spam.ServeAsync();
        }

        await api.WaitAsync(id, "completed");
        Assert.Equal(
            (await api.GetAsync("devices/clean/calibrations/latest")).Estimates(),
            (await api.GetAsync("devices/killed/calibrations/latest")).Estimates()
        );
        Assert.Single((await api.GetAsync("devices/killed/calibrations")).Items("calibrations"));
    }

    [Fact]
    public async Task Commands_and_a_server_share_a_store_and_the_server_runs_schedules()
    {
        var (_, api, _) = await _spam.ServeAsync();
        await _spam.TextAsync("device", "add", "lab", "--preset", "yu-wei-7");
        var sweep = await _spam.JsonAsync("sweep", "run", "lab");
        Assert.Equal(sweep.ToJsonString(), (await api.GetAsync($"sweeps/{sweep.Text("id")}")).ToJsonString());

        await api.PutAsync(
            "devices/a%2Fb",
            """{"qubitCount":1,"schedules":[{"cron":"* * * * * *","protocols":["readout"]}]}"""
        );
        await Eventually.TrueAsync(async () =>
            (await _spam.JsonAsync("calibration", "list", "a/b")).Items("calibrations").Length >= 2
        );
    }
}
