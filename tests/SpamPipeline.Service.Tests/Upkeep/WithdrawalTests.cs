using System.Text.Json.Nodes;
using SpamPipeline.Service.Messaging;

namespace SpamPipeline.Service.Tests;

public class WithdrawalTests
{
    [Fact]
    public async Task A_withdrawn_value_leaves_all_that_carried_it_and_warns_whoever_names_it()
    {
        using var lab = await Lab.OpenAsync();
        await lab.ImportAsync(9, qubit: 0, spam: 0.02, preparation: 0.004);
        var wrong = await lab.ImportAsync(6, qubit: 0, spam: 0.02, preparation: 0.015);
        var id = wrong.Text("id");
        var carrier = await lab.ImportAsync(3, qubit: 0, spam: 0.021);
        Assert.Equal(0.015, carrier.Number("qubits.0.preparation.value"));

        var entry = await lab.Api.PostAsync($"{Lab.Calibrations}/{id}/withdraw");
        Assert.Equal(lab.Ago(0), entry.Text("withdrawnAt"));
        Assert.Equal(lab.Ago(0), (await lab.EntriesAsync())[1].Text("withdrawnAt"));
        Assert.Equal(0.004, (await lab.LatestAsync()).Number("qubits.0.preparation.value"));
        var history = (await lab.Api.GetAsync("devices/lab/qubits/0/history")).Items("history");
        Assert.Equal([0.004, 0.004], history.Select(reading => reading.Number("preparation.value")));
        Assert.Equal(wrong.Estimates(), (await lab.Api.GetAsync($"{Lab.Calibrations}/{id}")).Estimates());

        async Task<string> WarningsAsync(string choice) => $"{(await lab.MitigateAsync(0, 0.02, choice))["warnings"]}";
        Assert.Contains("withdrawnCalibration", await WarningsAsync($"\"calibrationId\":\"{id}\","));
        Assert.Contains("withdrawnCalibration", await WarningsAsync($"\"calibrationId\":\"{carrier.Text("id")}\","));
        Assert.DoesNotContain("withdrawnCalibration", await WarningsAsync(""));
    }

    [Fact]
    public async Task A_file_that_is_imported_again_after_its_withdrawal_counts_again()
    {
        using var lab = await Lab.OpenAsync();
        var id = (await lab.ImportAsync(1, qubit: 0, spam: 0.02)).Text("id");
        await lab.Api.PostAsync($"{Lab.Calibrations}/{id}/withdraw");
        await lab.Api.RefusedAsync(404, "GET", $"{Lab.Calibrations}/latest");
        Assert.NotEqual(id, (await lab.ImportAsync(1, qubit: 0, spam: 0.02)).Text("id"));
        Assert.Equal(0.02, (await lab.LatestAsync()).Number("qubits.0.spam0.value"));
    }

    [Fact]
    public async Task Its_alert_is_resolved_and_the_same_jump_is_news_again()
    {
        using var lab = await SteadyAsync();
        var id = (await lab.ImportAsync(5, qubit: 0, spam: 0.2)).Text("id");
        Assert.Single(await OpenAsync(lab));
        await lab.Api.PostAsync($"{Lab.Calibrations}/{id}/withdraw");
        Assert.Empty(await OpenAsync(lab));
        Assert.Contains("withdrawn", (await lab.Api.GetAsync("devices/lab/alerts")).Text("alerts.0.resolution"));
        var events = lab.Pipeline.Queue.Pending.Where(each => each.Message.Queue == Queues.DriftAlerts);
        Assert.Contains("drift.resolved", events.Last().Message.Body);

        await lab.ImportAsync(4, qubit: 0, spam: 0.2);
        Assert.Single(await OpenAsync(lab));
    }

    [Fact]
    public async Task A_real_jump_that_it_hid_gets_an_alert_of_its_own()
    {
        using var lab = await SteadyAsync();
        var id = (await lab.ImportAsync(5, qubit: 0, spam: 0.2)).Text("id");
        var real = (await lab.ImportAsync(4, qubit: 0, spam: 0.21)).Text("id");
        await lab.Api.PostAsync($"{Lab.Calibrations}/{id}/withdraw");
        Assert.Equal(real, Assert.Single(await OpenAsync(lab)).Text("calibrationId"));
    }

    internal static async Task<Lab> SteadyAsync()
    {
        var lab = await Lab.OpenAsync();
        for (var hours = 10; hours > 6; hours--)
            await lab.ImportAsync(hours, qubit: 0, spam: 0.02 + hours * 1e-5);
        return lab;
    }

    internal static async Task<JsonNode[]> OpenAsync(Lab lab) =>
        (await lab.Api.GetAsync("devices/lab/alerts?status=open")).Items("alerts");
}
