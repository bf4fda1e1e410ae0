using System.Text.RegularExpressions;
using Azure.Storage.Blobs;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using SpamPipeline.Functions.Adapters;
using SpamPipeline.Service.Api;
using SpamPipeline.Service.Messaging;

namespace SpamPipeline.Functions.Tests;

/// <summary>
/// The built app as a process, between a stand-in Functions host, an AMQP listener and Azurite. The tests share the
/// app, so each has a device of its own and leaves no message behind.
/// </summary>
[Slow("runs Azure's storage emulator")]
public sealed class WorkerTests(RunningApp app) : IClassFixture<RunningApp>, IAsyncLifetime
{
    private readonly AmqpBroker _broker = app.Broker;
    private readonly FunctionsHost _host = app.Host;
    private readonly Dictionary<string, string> _settings = app.Settings;
    private readonly List<BrokerMessage> _deadLetters = [];
    private readonly List<BrokerMessage> _alerts = [];

    public async ValueTask InitializeAsync() => await app.EnsureStartedAsync();

    public ValueTask DisposeAsync()
    {
        _broker.Messages.Clear();
        return ValueTask.CompletedTask;
    }

    [Fact]
    public async Task A_timer_starts_a_sweep_whose_calibration_the_HTTP_function_then_uses()
    {
        await _host.Api.PutAsync(
            "devices/a%2Fb",
            """
            {"qubitCount":3,"couplings":[[0,1],[1,2]],"twoQubitGate":"cz",
             "schedules":[{"cron":"* * * * * *","shots":400000,"seed":1}],
             "simulator":{"qubits":[{"preparation":0.02,"readout0":0.03,"readout1":0.05}]}}
            """
        );
        await Eventually.TrueAsync(async () =>
        {
            await _host.FireTimerAsync("StartDueSweeps");
            return !_broker.Messages.IsEmpty;
        });
        await _host.FireTimerAsync("ResumeStalledSweeps");
        await DeliverAllAsync();

        var sweep = Assert.Single((await _host.Api.GetAsync("devices/a%2Fb/sweeps")).Items("sweeps"));
        Assert.Equal("completed", (await _host.Api.GetAsync($"sweeps/{sweep.Text("id")}")).Text("status"));
        Assert.True(await Blob($"history/a_2fb/{sweep.Text("calibrationId")}/measured").ExistsAsync());

        // 2% of shots start in 1: 0.98 × 0.03 + 0.02 × 0.95 of them read 1.
        var result = await _host.Api.PostAsync(
            "mitigate",
            """{"device":"a/b","qubits":[1],"counts":{"0":9516,"1":484},"method":"readout"}"""
        );
        Assert.Equal(sweep.Text("calibrationId"), result.Text("calibration.id"));
        Assert.Equal(0.02, result.Number("probabilities.1"), 0.002);
    }

    [Fact]
    public Task A_binary_file_reaches_an_import() => SavedMatrix.ImportAsync(_host.Api);

    [Fact]
    public async Task Every_route_has_one_function_and_the_mitigation_function_starts_no_sweep()
    {
        Assert.Equal(
            Queues.Stages.Order(),
            _host.Functions.Values.Select(function => function.Trigger.Text("queueName")).OfType<string>().Order()
        );
        await using var services = new ServiceCollection()
            .AddAzureHost(new ConfigurationBuilder().AddInMemoryCollection(_settings!).Build())
            .BuildServiceProvider();
        Assert.All(services.GetRequiredService<HttpApi>().Routes, route =>
        {
            var function = Assert.Single(_host.Serving(route.Method, HttpApi.Prefix + route.Pattern));
            Assert.Equal(
                route.Needs == Access.Public ? "Anonymous" : "Function",
                _host.Functions[function].Trigger.Text("authLevel")
            );
        });

        Assert.Equal("ok", (await _host.Api.GetAsync("health")).Text("status"));
        await _host.Api.PutAsync("devices/idle", new { qubitCount = 1 });
        await _host.Through("Mitigate").RefusedAsync(403, "POST", "devices/idle/sweeps");
        Assert.Empty(_broker.Messages);
    }

    [Fact]
    public async Task The_dashboard_comes_with_its_modules()
    {
        var (_, page) = await _host.Api.SendAsync("GET", "dashboard");
        var module = Regex.Match(page, $"src=\"{HttpApi.Prefix}([^\"]+)").Groups[1].Value;

        var (status, source) = await _host.Api.SendAsync("GET", module);
        Assert.Equal(200, status);
        Assert.Contains("import ", source);
    }

    [Fact]
    public async Task A_poison_message_is_dead_lettered_and_shows_in_its_sweep_while_the_other_pair_finishes()
    {
        await _host.Api.PutAsync("devices/lab", """{"qubitCount":4,"couplings":[[0,1],[2,3]],"twoQubitGate":"cx"}""");
        var id = (await _host.Api.PostAsync("devices/lab/sweeps")).Text("id");
        await Blob($"sweeps/{id}/counts/00001").UploadAsync(new BinaryData("damaged"));
        await DeliverAllAsync();

        var sweep = await _host.Api.GetAsync($"sweeps/{id}");
        Assert.Equal("partial", sweep.Text("status"));
        Assert.Equal(Assert.Single(_deadLetters).Id, Assert.Single(sweep.Items("deadLetters")).Text("messageId"));
        Assert.Equal(
            [0, 1],
            (await _host.Api.GetAsync("devices/lab/calibrations/latest"))
                .Items("qubits")
                .Select(qubit => qubit.Number("qubit"))
        );
    }

    [Fact]
    public async Task A_drift_goes_from_a_sweep_to_one_event_on_the_queue_and_one_digest()
    {
        var id = (await _host.Api.PostAsync("devices/demo/demo")).Text("id");
        await DeliverAllAsync();
        Assert.True(
            await _host.DeliverAsync(Queues.Calibrations, new StageMessage(id).To(Queues.Calibrations).Body, 2)
        );
        await _host.FireTimerAsync("FinishDriftChecks");
        await _host.FireTimerAsync("SendDigests");
        await DeliverAllAsync();

        var (alert, message) = (
            Assert.Single((await _host.Api.GetAsync("devices/demo/alerts")).Items("alerts")),
            Assert.Single(_alerts)
        );
        Assert.Equal((id, 2), (alert.Text("calibrationId"), (int)alert.Number("qubits.0")));
        Assert.Equal(($"{alert.Text("id")}.opened", "application/cloudevents+json"), (message.Id, message.ContentType));
        Assert.Equal(alert.Text("id"), Assert.Single(app.Webhook.Bodies).Text("data.alerts.0.id"));
    }

    [Fact]
    public async Task A_calibration_is_withdrawn_a_timer_thins_the_history_and_the_device_is_deleted()
    {
        const string Device = "devices/tidy";
        const string Days = """
            qubit,spam0,spam1,date
            0,0.0201,0.02,2025-01-07
            0,0.0202,0.02,2025-01-08
            0,0.0203,0.02,2025-01-09
            """;
        await _host.Api.PutAsync(Device, """{"qubitCount":1,"retention":{"calibrationDays":30}}""");
        var wrong = (await _host.Api.PostAsync($"{Device}/calibrations", Days)).Text("id");
        await _host.Api.PostAsync($"{Device}/calibrations/{wrong}/withdraw");
        var latest = await _host.Api.GetAsync($"{Device}/calibrations/latest");
        Assert.Equal(0.0202, latest.Number("qubits.0.spam0.value"));

        await _host.FireTimerAsync("ApplyRetention");
        var kept = Assert.Single((await _host.Api.GetAsync($"{Device}/calibrations")).Items("calibrations")).Text("id");
        Assert.Equal(latest.Text("id"), kept);
        Assert.False(await Blob($"history/tidy/{wrong}/measured").ExistsAsync());
        Assert.True(await Blob($"history/tidy/{kept}/measured").ExistsAsync());

        await _host.Through("Mitigate").RefusedAsync(403, "DELETE", Device);
        Assert.Equal(200, (await _host.Api.SendAsync("DELETE", Device)).Status);
        await _host.FireTimerAsync("FinishRemovals");
        await _host.Api.RefusedAsync(404, "GET", Device);
        Assert.False(await Blob($"history/tidy/{kept}/measured").ExistsAsync());
    }

    private BlobClient Blob(string path) => new(_settings["AzureWebJobsStorage"], AzureStore.Container, path);

    /// <summary>
    /// As Service Bus does: a failed message comes again, and after its last delivery it is a dead letter.
    /// </summary>
    private async Task DeliverAllAsync()
    {
        while (_broker.Messages.TryDequeue(out var message))
        {
            if (message.Queue == Queues.DriftAlerts)
            {
                _alerts.Add(message);
                continue;
            }

            var delivery = 1;
            while (delivery <= Queues.MaxDeliveries && !await _host.DeliverAsync(message.Queue, message.Body, delivery))
                delivery++;
            if (delivery > Queues.MaxDeliveries)
                _deadLetters.Add(message);
        }
    }
}
