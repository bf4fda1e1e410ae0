using Microsoft.Extensions.DependencyInjection;
using SpamPipeline.Service.Devices;
using SpamPipeline.Service.Upkeep;

namespace SpamPipeline.Service.Tests;

public class RetentionTests
{
    private const string Readout = """{"protocols":["readout"],"shots":256,"seed":1}""";
    private const string Thinned = """{"backend":"external","qubitCount":3,"retention":{"calibrationDays":1}}""";
    private const string ThreeDays = """
        qubit,spam0,spam1,date
        0,0.0201,0.02,2026-01-06
        0,0.0202,0.02,2026-01-07
        0,0.0203,0.02,2026-01-08
        """;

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
        await lab.Api.PutAsync(
            "devices/lab",
            """{"backend":"external","qubitCount":3,"retention":{"calibrationDays":30}}"""
        );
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

    [Fact]
    public async Task An_external_sweep_without_its_counts_takes_no_others_for_duplicates()
    {
        using var lab = await Lab.OpenAsync();
        await lab.Api.PutAsync("devices/lab", """{"backend":"external","qubitCount":1,"retention":{"countsDays":1}}""");
        var id = await lab.SweepAsync(2, Readout, _ => 0.02);
        await lab.ImportAsync(1, qubit: 0, spam: 0.02);
        await lab.SweepAsync(0, Readout, _ => 0.02);
        lab.Pipeline.Clock.Advance(TimeSpan.FromDays(2));
        await lab.Pipeline.Get<Housekeeper>().ApplyRetentionAsync();

        var circuit = (await lab.Api.GetAsync($"sweeps/{id}/circuits")).Text("circuits.0.id");
        var results = $$$"""{"results":[{"id":"{{{circuit}}}","counts":{"0":7}}]}""";
        Assert.Contains("retention", await lab.Api.RefusedAsync(409, "POST", $"sweeps/{id}/results", results));
    }

    [Fact]
    public async Task A_history_can_be_imported_again_after_it_was_thinned()
    {
        using var lab = await Lab.OpenAsync();
        await lab.Api.PutAsync("devices/lab", Thinned);
        await lab.Api.PostAsync(Lab.Calibrations, ThreeDays);
        await lab.Pipeline.Get<Housekeeper>().ApplyRetentionAsync();
        Assert.Single(await lab.EntriesAsync());

        lab.Pipeline.Clock.Advance(TimeSpan.FromMinutes(1));
        await lab.Api.PostAsync(Lab.Calibrations, ThreeDays);
        Assert.Equal(3, (await lab.EntriesAsync()).Length);
    }

    [Theory]
    [InlineData(null, "", 3)]
    [InlineData("0", "", 3)]
    [InlineData("30 days", "", 3)]
    [InlineData("30", "", 1)]
    [InlineData("30", ""","retention":{}""", 3)]
    public async Task The_host_s_setting_holds_for_devices_without_their_own(string? days, string own, int kept)
    {
        var host = new HostRetention(name => name == HostRetention.CalibrationSetting ? days : null);
        using var pipeline = new Pipeline(services => services.AddSingleton(host));
        await pipeline.Api.PutAsync("devices/lab", $$"""{"qubitCount":1{{own}}}""");
        await pipeline.Api.PostAsync(Lab.Calibrations, ThreeDays);
        await pipeline.Get<Housekeeper>().ApplyRetentionAsync();
        Assert.Equal(kept, (await pipeline.Api.GetAsync(Lab.Calibrations)).Items("calibrations").Length);
    }

    [Theory]
    [InlineData("-1")]
    [InlineData("30 days")]
    [InlineData("36501")]
    public void A_bad_setting_is_named(string days)
    {
        var error = Assert.Throws<InvalidInputException>(new HostRetention(_ => days).Read);
        Assert.Contains(HostRetention.CalibrationSetting, error.Message);
    }

    /// <summary>A late import makes every later calibration be worked out again, from those that were kept.</summary>
    [Fact]
    public async Task What_is_kept_of_a_random_history_gives_the_same_latest_as_all_of_it()
    {
        for (var seed = 0; seed < 12; seed++)
        {
            using var whole = await RandomHistoryAsync(seed);
            using var thinned = await RandomHistoryAsync(seed);
            await thinned.Api.PutAsync("devices/lab", Thinned);
            await thinned.Pipeline.Get<Housekeeper>().ApplyRetentionAsync();
            Assert.True((await thinned.EntriesAsync()).Length < (await whole.EntriesAsync()).Length);
            foreach (var alert in await WithdrawalTests.OpenAsync(thinned))
                await thinned.Api.GetAsync($"{Lab.Calibrations}/{alert.Text("calibrationId")}");

            await whole.ImportAsync(2000, qubit: 2, spam: 0.03);
            await thinned.ImportAsync(2000, qubit: 2, spam: 0.03);
            Assert.Equal((await whole.LatestAsync()).Estimates(), (await thinned.LatestAsync()).Estimates());
        }
    }

    /// <summary>A low error contradicts an earlier, higher preparation error.</summary>
    private static async Task<Lab> RandomHistoryAsync(int seed)
    {
        var random = new Random(seed);
        var lab = await Lab.OpenAsync();
        for (var day = 14; day > 1; day--)
        {
            var spam = random.Next(4) == 0 ? 0.005 : 0.03;
            double? preparation = random.Next(4) == 0 ? spam * 0.6 : null;
            await lab.ImportAsync(day * 24, random.Next(2), spam + day * 1e-5, preparation);
        }

        return lab;
    }
}
