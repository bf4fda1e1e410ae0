using SpamPipeline.Service.Calibrations;
using SpamPipeline.Service.Devices;
using SpamPipeline.Service.Drift;

namespace SpamPipeline.Service.Tests;

public class FutureDateTests
{
    [Fact]
    public async Task Over_a_day_ahead_is_refused_and_less_counts_at_once_with_a_warning()
    {
        using var lab = await Lab.OpenAsync();
        var file = "qubit,spam0,spam1\n0,0.01,0.03";
        var detail = await lab.Api.RefusedAsync(400, "POST", $"{Lab.Calibrations}?measuredAt={lab.Ago(-25)}", file);
        Assert.Contains("future", detail);
        var sweep = (await lab.Pipeline.SweepAsync(new { protocols = new[] { "readout" } })).Text("id");
        var results = new { measuredAt = lab.Ago(-25), results = new[] { new { id = "c", counts = new { } } } };
        Assert.Contains("future", await lab.Api.RefusedAsync(400, "POST", $"sweeps/{sweep}/results", results));
        Assert.Empty(await lab.EntriesAsync());

        var ahead = await lab.ImportAsync(-2, qubit: 0, spam: 0.02);
        Assert.Contains("futureDate", $"{ahead["warnings"]}");
        Assert.Equal(ahead.Text("id"), (await lab.LatestAsync()).Text("id"));
    }

    [Fact]
    public async Task One_that_is_already_stored_and_checked_waits_for_its_time_and_hides_no_drift()
    {
        using var lab = await WithdrawalTests.SteadyAsync();
        var time = lab.Pipeline.Clock.GetUtcNow().AddDays(30);
        var stored = (await lab.Pipeline.Get<CalibrationStore>().LatestAsync("lab")) with { Id = "ahead" };
        var qubits = stored.Qubits.Select(qubit => qubit with { MeasuredAt = time }).ToList();
        var device = await lab.Pipeline.Get<DeviceRegistry>().GetAsync("lab");
        await lab
            .Pipeline.Get<CalibrationStore>()
            .PublishAsync(device, stored with { MeasuredAt = time, Qubits = qubits });
        await CheckAsEarlierReleasesDidAsync(lab, time);

        var real = await lab.ImportAsync(1, qubit: 0, spam: 0.2);
        Assert.Equal(real.Text("id"), (await lab.LatestAsync()).Text("id"));
        Assert.Single(await WithdrawalTests.OpenAsync(lab));
        await lab.Api.GetAsync($"{Lab.Calibrations}/ahead");

        lab.Pipeline.Clock.SetUtcNow(time);
        Assert.Equal(lab.Ago(-30 * 24), (await lab.LatestAsync()).Text("measuredAt"));
    }

    private static async Task CheckAsEarlierReleasesDidAsync(Lab lab, DateTimeOffset time)
    {
        var alerts = lab.Pipeline.Get<AlertStore>();
        var history = (await alerts.HistoryAsync("lab", await alerts.StateAsync("lab")))!;
        foreach (var series in history.Series.Values)
            series.Add(time, 0.0201);
        var path = await alerts.PutHistoryAsync("lab", history with { Latest = time });
        await alerts.UpdateStateAsync("lab", state =>
            state with
            {
                HistoryBlob = path,
                Checked = ["ahead", .. state.Checked],
            }
        );
    }
}
