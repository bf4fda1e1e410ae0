using System.Diagnostics;
using System.Text.Json.Nodes;
using Microsoft.Extensions.DependencyInjection;
using SpamPipeline.Cli.Commands;
using SpamPipeline.Cli.Hosting;
using SpamPipeline.Cli.Storage;
using SpamPipeline.Core.Text;
using SpamPipeline.Service.Api;
using SpamPipeline.Service.Drift;
using SpamPipeline.Service.Drift.Webhook;
using SpamPipeline.Service.Messaging;
using SpamPipeline.Service.Storage;
using static SpamPipeline.Testing.StoredFixture;

namespace SpamPipeline.Cli.Tests;

public sealed class StoredFormatTests : IDisposable
{
    private static readonly StoredFixture Fixture = new("format-1");

    private readonly Workspace _spam = new();
    private readonly string _file;

    public StoredFormatTests()
    {
        _file = Path.Combine(Directory.CreateDirectory(_spam.Store).FullName, Database.FileName);
        File.Copy(Path.Combine(Fixture.Folder, Database.FileName), _file);
    }

    public void Dispose() => _spam.Dispose();

    [Fact]
    public async Task A_version_1_store_gives_all_that_it_gave_and_its_work_goes_on()
    {
        await using var services = new ServiceCollection().AddLocalHost(_spam.Store).BuildServiceProvider();
        var (api, replies) = (ApiClient.Over(services.GetRequiredService<HttpApi>()), Fixture.Read("replies.json"));
        await Fixture.AssertGivesAllAsync(api);
        Assert.Single((await api.GetAsync("devices/lab/schedules")).Items("schedules"));

        // A refit reads the stored plan and counts. Version 1 reported the symmetric estimate by default.
        var sweep = replies["devices/lab/sweeps"]!.Text("sweeps.0.id");
        var refit = await api.GetAsync(
            $"devices/lab/calibrations/{(await _spam.JsonAsync("sweep", "refit", sweep)).Text("calibrationId")}"
        );
        Assert.NotEqual(sweep, refit.Text("id"));
        Assert.Equal(
            replies[$"devices/lab/calibrations/{sweep}"]!.Number("qubits.0.preparation.value"),
            refit.Number("qubits.0.separate.symmetric.value"),
            1e-9
        );

        // Resolving the alert reads the stored drift state.
        await api.PostAsync("devices/lab/calibrations", """{"qubits":[{"qubit":1,"spam0":0.018,"spam1":0.038}]}""");
        Assert.Equal(
            "resolved",
            Assert.Single((await api.GetAsync("devices/lab/alerts")).Items("alerts")).Text("status")
        );

        var external = (await api.GetAsync("devices/own%20lab/sweeps")).Text("sweeps.0.id");
        var circuits = replies[$"sweeps/{external}/circuits"]!.Items("circuits");
        var ingested = await api.PostAsync(
            $"sweeps/{external}/results",
            $$"""{"results":[{"id":"{{circuits[1].Text("id")}}","counts":{"0":100,"1":100} }]}"""
        );
        Assert.Equal(circuits.Length - 2, ingested.Number("remaining"));
    }

    [Fact]
    public async Task A_version_1_alert_reaches_a_webhook_whose_refusal_fails_no_import_and_shows_no_address()
    {
        await using var webhook = new LoopbackWebhook(status: 404);
        var recovery = _spam.File("recovery.csv", "qubit,spam0,spam1\n1,0.018,0.038");
        var tool = typeof(SpamTool).Assembly.Location;
        var import = new ProcessStartInfo(
            "dotnet",
            [tool, "calibration", "import", "lab", recovery, "--data", _spam.Store]
        );
        import.Environment[WebhookSettings.UrlSetting] = $"{await webhook.StartAsync()}/hush";
        import.Environment[WebhookSettings.SecretSetting] = Convert.ToBase64String(new byte[32]);

        var (exit, output, error) = await Programs.RunAsync(import);

        Assert.Equal(0, exit);
        Assert.Contains("The webhook answered 404.", error);
        Assert.DoesNotMatch("hush|127.0.0.1", output + error);
        var stored = Fixture.Read("messages.json")[Queues.DriftAlerts]!["data"]!;
        stored["status"] = "resolved";
        AssertHolds(stored, Assert.Single(Assert.Single(webhook.Bodies).Items("data.alerts")));
    }

    [Fact]
    public async Task A_late_import_and_a_refit_reach_the_latest_of_a_version_1_store()
    {
        const string Calibrations = "devices/lab/calibrations";
        await using var services = new ServiceCollection().AddLocalHost(_spam.Store).BuildServiceProvider();
        var (api, replies) = (ApiClient.Over(services.GetRequiredService<HttpApi>()), Fixture.Read("replies.json"));
        var stored = replies[Calibrations]!.Items("calibrations").Select(entry => entry.Text("id")).ToList();
        var sweep = stored[^1];

        await api.PostAsync(
            Calibrations,
            """
            {"measuredAt":"2026-12-01T00:30:00Z",
             "qubits":[{"qubit":0,"spam0":0.017,"spam1":0.035},{"qubit":1,"spam0":0.02,"spam1":0.04}]}
            """
        );
        var report = await _spam.JsonAsync("sweep", "refit", sweep, "--estimator", "idealGate");
        var refit = await api.GetAsync($"{Calibrations}/{report.Text("calibrationId")}");

        var latest = await api.GetAsync($"{Calibrations}/latest");
        var original = replies[$"{Calibrations}/{sweep}"]!;
        Assert.Equal([0.017, 0.1], latest.Items("qubits").Select(qubit => qubit.Number("spam0.value")));
        foreach (var path in new[] { "qubits.0.preparation.value", "qubits.1.preparation.value" })
        {
            Assert.NotEqual(original.Number(path), refit.Number(path));
            Assert.Equal(refit.Number(path), latest.Number(path));
        }

        foreach (var path in stored.Select(id => $"{Calibrations}/{id}"))
            AssertHolds(replies[path], await api.GetAsync(path));
    }

    [Fact]
    public async Task Importing_again_what_version_1_imported_changes_nothing()
    {
        const string Calibrations = "devices/lab/calibrations";
        await using var services = new ServiceCollection().AddLocalHost(_spam.Store).BuildServiceProvider();
        var api = ApiClient.Over(services.GetRequiredService<HttpApi>());
        var listed = await api.GetAsync(Calibrations);
        await api.PostAsync(
            Calibrations,
            """{"measuredAt":"2026-12-01T01:01:00Z","qubits":[{"qubit":1,"spam0":0.1,"spam1":0.2}]}"""
        );

        Assert.Equal(listed.ToJsonString(), (await api.GetAsync(Calibrations)).ToJsonString());
    }

    [Fact]
    public async Task Each_version_1_message_is_handled()
    {
        await using var services = new ServiceCollection().AddLocalHost(_spam.Store).BuildServiceProvider();
        var (api, messages) = (ApiClient.Over(services.GetRequiredService<HttpApi>()), Fixture.Read("messages.json"));
        Assert.Equal(Queues.Stages.Append(Queues.DriftAlerts).Order(), messages.Select(message => message.Key).Order());
        AssertHolds(
            messages[Queues.DriftAlerts],
            JsonNode.Parse(Json.Read<Alert>(Json.Write(messages[Queues.DriftAlerts]!["data"])).ToEvent().Body)
        );
        foreach (var queue in Queues.Stages)
        {
            var message = StageMessage.Read(messages[queue]!.ToJsonString());
            AssertHolds(messages[queue], JsonNode.Parse(message.To(queue, message.Index).Body));
            await Eventually.TrueAsync(async () =>
            {
                await services.GetRequiredService<QueueWorker>().DrainAsync(message.SweepId);
                return (await api.GetAsync($"sweeps/{message.SweepId}")).Text("status") == "completed";
            });
        }
    }

    [Fact]
    public async Task A_newer_store_is_refused_untouched()
    {
        using (var database = new Database(_spam.Store))
            database.Execute($"PRAGMA user_version = {Documents.FormatVersion + 1}");
        var before = File.ReadAllBytes(_file);
        foreach (var command in new[] { "device add more --preset yu-wei-7", "serve --urls http://127.0.0.1:0" })
        {
            var (exit, _, error) = await _spam.RunAsync(command.Split(' '));
            Assert.Equal(1, exit);
            Assert.Contains("Upgrade SpamPipeline; the store was not changed.", error);
        }

        Assert.Equal(before, File.ReadAllBytes(_file));
        Assert.Equal([_file], Directory.GetFiles(_spam.Store));
    }

    [Fact]
    public async Task A_newer_row_is_not_replaced()
    {
        using var database = new Database(_spam.Store);
        var newer = System.Text.Encoding.UTF8.GetBytes(
            $$"""{"formatVersion":{{Documents.FormatVersion + 1}},"data":[]}"""
        );
        database.Execute("UPDATE rows SET document = $0 WHERE tbl = 'Devices'", newer);
        Assert.Contains(
            "Upgrade SpamPipeline",
            (await _spam.RunAsync("device", "add", "lab", "--preset", "yu-wei-7")).Error
        );
        Assert.All(database.Query("SELECT document FROM rows WHERE tbl = 'Devices'", row => (byte[])row[0]), document =>
            Assert.Equal(newer, document)
        );
    }
}
