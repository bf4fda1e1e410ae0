using System.CommandLine;
using System.Text.Json;
using SpamPipeline.Cli.Storage;
using SpamPipeline.Cli.Views;
using SpamPipeline.Core.Text;
using SpamPipeline.Service.Devices;
using SpamPipeline.Service.Drift;
using SpamPipeline.Service.Drift.Webhook;
using SpamPipeline.Service.Messaging;
using SpamPipeline.Service.Storage;
using static SpamPipeline.Cli.Commands.CommandFactory;

namespace SpamPipeline.Cli.Commands;

internal static class AlertsCommand
{
    private static readonly TimeSpan IdlePause = TimeSpan.FromMilliseconds(250);

    public static Command Create(CommandFactory commands)
    {
        var device = Argument("DEVICE", "The device. With --follow, the default is all.");
        device.Arity = ArgumentArity.ZeroOrOne;
        var status = Option<string>("--status", "open|resolved", "List only these.");
        var follow = Flag(
            "--follow",
            "Take events from the drift-alerts queue and print them until stopped. "
                + "With --json, each is a CloudEvent on one line."
        );
        var acknowledge = Option<string>("--acknowledge", "ID", "Mark this alert of the device as seen.");
        var send = Flag("--send", "Send the webhook's digests that are due, of all devices, as 'spam serve' does.");
        Task RunAsync(Invocation run)
        {
            bool[] modes = [run.Value(acknowledge) is not null, run.Value(follow), run.Value(send)];
            Require.That(modes.Count(chosen => chosen) <= 1, "Give only one of --acknowledge, --follow and --send.");
            var takesStatus = run.Value(acknowledge) is null && !run.Value(send);
            Require.That(takesStatus || run.Value(status) is null, "--acknowledge and --send take no --status.");
            if (run.Value(acknowledge) is { } id)
                return AcknowledgeAsync(run, run.Value(device), id);
            if (run.Value(send))
                return SendAsync(run);
            return run.Value(follow) ? FollowAsync(run, run.Value(device)) : ListAsync(run, run.Value(device), status);
        }

        return commands.Command(
            "alerts",
            "List a device's drift alerts, acknowledge one, or follow new ones.",
            [device, status, acknowledge, follow, send],
            RunAsync
        );
    }

    private static async Task AcknowledgeAsync(Invocation run, string? device, string id)
    {
        Require.That(device is not null, "Name the alert's device: spam alerts DEVICE --acknowledge ID.");
        var alert = await run.Service<AlertStore>().AcknowledgeAsync(device, id);
        run.Print(alert, (terminal, _) => CalibrationViews.Alerts(terminal, [alert]));
    }

    private static async Task SendAsync(Invocation run)
    {
        var isSet = run.Service<WebhookSettings>().IsSet;
        Require.That(isSet, $"Set {WebhookSettings.UrlSetting} to the webhook's address.");
        if (await run.Service<DigestSender>().SendDueAsync() is { } failure)
            throw new IOException(failure);
        var (waiting, _) = await run.Service<DigestOutbox>().TrimAsync();
        if (waiting.Count == 0)
        {
            run.Terminal.Note("No digest is left to send.");
            return;
        }

        var next = waiting.Min(digest => digest.NextAttemptAt);
        run.Terminal.Note($"Digests still waiting: {waiting.Count}. The next is due at {next:u}.");
    }

    private static async Task ListAsync(Invocation run, string? device, Option<string> status)
    {
        Require.That(device is not null, "Name a device, or use --follow.");
        var (drift, wanted) = (run.Service<DriftMonitor>(), run.Choice<AlertStatus>(status));
        var alerts = new List<Alert>();
        string? cursor = null;
        do
        {
            var page = await drift.AlertsAsync(device, new Paging(Cursor: cursor), wanted);
            alerts.AddRange(page.Items);
            cursor = page.Next;
        } while (cursor is not null);

        run.Print(new Page<Alert>(alerts, null).As("alerts"), (terminal, _) =>
            CalibrationViews.Alerts(terminal, alerts)
        );
    }

    /// <summary>An event leaves the queue only once it is printed.</summary>
    private static async Task FollowAsync(Invocation run, string? name)
    {
        var device = name is null ? null : await run.Service<DeviceRegistry>().GetAsync(name);
        while (!run.Stop.IsCancellationRequested)
        {
            using var lease = run.Service<SqliteQueue>().Receive([Queues.DriftAlerts], device?.Name);
            if (lease is null)
            {
                await Task.Delay(IdlePause, run.Stop).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
                continue;
            }

            if (run.AsJson)
                run.Terminal.Json(lease.Body);
            else
                CalibrationViews.Alerts(run.Terminal, [AlertIn(lease.Body)]);

            await run.Terminal.Out.FlushAsync(CancellationToken.None);
            lease.Complete();
        }
    }

    private static Alert AlertIn(string cloudEvent) =>
        Json.ReadForeign<Alert>(JsonElement.Parse(cloudEvent).Needed("data"));
}
