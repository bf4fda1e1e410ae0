using SpamPipeline.Service.Api;

namespace SpamPipeline.Functions.Tests;

/// <summary>What the built app really exports. It has its own app, which must end to send it all.</summary>
public sealed class TelemetryTests(RunningApp app) : IClassFixture<RunningApp>
{
    private const string Key = "an-operators-test-key";

    [Fact]
    [Slow("runs Azure's storage emulator")]
    public async Task No_key_reaches_a_log_a_span_or_a_metric_even_when_logging_is_turned_up()
    {
        await using var insights = new InsightsReceiver();
        foreach (var (name, value) in await insights.StartAsync())
            app.Settings[name] = value;
        app.Settings["Logging__LogLevel__Default"] = "Debug";
        app.Settings["Logging__OpenTelemetry__LogLevel__Default"] = "Debug";
        await app.EnsureStartedAsync();

        var api = app.Host.Api;
        app.Host.Headers.Add(HttpApi.KeyHeader, Key);
        app.Host.Headers.Referrer = new Uri($"http://127.0.0.1/api/v1/dashboard?code={Key}");
        Assert.Equal(200, (await api.SendAsync("GET", $"dashboard?code={Key}")).Status);
        await api.RefusedAsync(404, "GET", $"devices/nowhere?code={Key}");
        await api.PutAsync($"devices/lab?code={Key}", new { qubitCount = 1 });
        var sweep = (await api.PostAsync($"devices/lab/sweeps?code={Key}")).Text("id");
        var message = app.Broker.Messages.First();
        Assert.True(await app.Host.DeliverAsync(message.Queue, message.Body, delivery: 1));
        await app.Host.StopAsync();

        Assert.Contains(insights.Items, item => item.Contains("MessageData") && item.Contains($"Sweep {sweep} of lab"));
        Assert.Contains(insights.Items, item => item.Contains("RequestData") && item.Contains(sweep));
        Assert.Contains(insights.Items, item => item.Contains("MetricData") && item.Contains("spam.sweeps"));
        Assert.All(insights.Paths, path => Assert.EndsWith("/track", path));
        Assert.All(insights.Items, item => Assert.DoesNotContain(Key, item));
        Assert.DoesNotContain(Key, app.Host.Output);
    }
}
