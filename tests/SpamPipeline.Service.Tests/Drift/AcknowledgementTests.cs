using System.Text.Json.Nodes;

namespace SpamPipeline.Service.Tests;

public class AcknowledgementTests
{
    [Fact]
    public async Task An_acknowledged_alert_stays_open_and_keeps_its_first_time_when_it_resolves()
    {
        using var lab = new DriftLab();
        await lab.StartAsync();
        await lab.ImportAsync(0.2, 0.2);
        var id = (await lab.AlertsAsync())[0].Text("id");
        var first = await lab.Pipeline.Api.PostAsync($"devices/lab/alerts/{id}/acknowledge");
        Assert.Equal((id, "open"), (first.Text("id"), first.Text("status")));

        await lab.ImportAsync(0.21, 0.21);
        await lab.Pipeline.Api.PostAsync($"devices/lab/alerts/{id}/acknowledge");
        var expected = (id, first.Text("acknowledgedAt"));
        Assert.Equal(expected, OnlyAcknowledged(await lab.AlertsAsync("?status=open")));

        await lab.ImportAsync();
        Assert.Equal(expected, OnlyAcknowledged(await lab.AlertsAsync("?status=resolved")));
        var events = lab.Pipeline.Queue.Pending.Select(entry => JsonNode.Parse(entry.Message.Body)!["data"]!);
        Assert.Equal(expected, OnlyAcknowledged(events));
    }

    [Theory]
    [InlineData("x")]
    [InlineData("20260301-020000-0000000000")]
    [InlineData("99999999-999999-0000000000")]
    public async Task An_unknown_alert_is_not_found(string id)
    {
        using var lab = new DriftLab();
        await lab.StartAsync();
        await lab.ImportAsync(0.2);
        var reply = await lab.Pipeline.Api.SendAsync("POST", $"devices/lab/alerts/{id}/acknowledge");
        Assert.Equal(404, reply.Status);
        Assert.Contains("has no alert", reply.Body);
    }

    [Fact]
    public async Task An_acknowledgement_survives_a_crash_at_each_write_before_during_and_after_it()
    {
        var step = 0;
        while (await AcknowledgeAroundCrashAsync(step))
            step++;
        Assert.InRange(step, 20, 100);
    }

    /// <returns>Whether the crash came.</returns>
    private static async Task<bool> AcknowledgeAroundCrashAsync(int step)
    {
        using var lab = new DriftLab();
        await lab.StartAsync();
        var hasCrashed = lab.CrashAt(step);
        await lab.ImportAsync(0.2);
        if (await lab.AlertsAsync("?status=open") is [])
            await lab.FinishChecksAsync();

        var id = Assert.Single(await lab.AlertsAsync("?status=open")).Text("id");
        var route = $"devices/lab/alerts/{id}/acknowledge";
        var time = lab.Pipeline.Clock.GetUtcNow();
        if ((await lab.Pipeline.Api.SendAsync("POST", route)).Status != 200)
            await lab.Pipeline.Api.PostAsync(route);

        await lab.ImportAsync();
        await lab.FinishChecksAsync();
        var alert = Assert.Single(await lab.AlertsAsync());
        Assert.Equal(("resolved", time), (alert.Text("status"), alert["acknowledgedAt"]!.GetValue<DateTimeOffset>()));
        return hasCrashed();
    }

    private static (string Id, string Time) OnlyAcknowledged(IEnumerable<JsonNode> alerts)
    {
        var alert = Assert.Single(alerts, each => each["acknowledgedAt"] is not null);
        return (alert.Text("id"), alert.Text("acknowledgedAt"));
    }
}
