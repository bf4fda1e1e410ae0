using Microsoft.Extensions.DependencyInjection;
using SpamPipeline.Cli.Hosting;
using SpamPipeline.Service.Drift;
using SpamPipeline.Service.Storage;

namespace SpamPipeline.Cli.Tests;

public sealed class AlertsCommandTests : IDisposable
{
    private readonly Workspace _spam = new();

    public void Dispose() => _spam.Dispose();

    [Fact]
    public async Task Alerts_are_listed_past_the_first_page_and_acknowledged_by_the_id_shown()
    {
        await _spam.TextAsync("device", "add", "lab", Workspace.Example("lab.json"));
        var count = new Paging().Limit + 1;
        await using var services = new ServiceCollection().AddLocalHost(_spam.Store).BuildServiceProvider();
        var alerts = Enumerable.Range(0, count).Select(AlertOfDay).ToList();
        foreach (var alert in alerts)
            await services.GetRequiredService<AlertStore>().PutAsync(new("lab"), alert);

        var oldest = alerts[0].Id;
        Assert.Equal(count, (await _spam.JsonAsync("alerts", "lab")).Items("alerts").Length);
        Assert.NotNull((await _spam.JsonAsync("alerts", "lab", "--acknowledge", oldest))["acknowledgedAt"]);
        Assert.Contains($"(id {oldest}, acknowledged ", await _spam.TextAsync("alerts", "lab"));
        Assert.Equal(2, (await _spam.RunAsync("alerts", "lab", "--acknowledge", "none")).Exit);
    }

    private static Alert AlertOfDay(int day)
    {
        var time = DateTimeOffset.UnixEpoch.AddDays(day);
        return new Alert
        {
            Id = Keys.Id(time, "alert"),
            Device = "lab",
            Severity = AlertSeverity.Critical,
            Kind = AlertKind.Dead,
            Qubits = [0],
            Parameter = "status",
            Message = "Qubit 0 stopped working.",
            CalibrationId = Keys.Id(time, "calibration"),
            MeasuredAt = time,
            DetectedAt = time,
        };
    }
}
