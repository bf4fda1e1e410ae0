using System.CommandLine;
using System.Text.Json;
using SpamPipeline.Cli.Storage;
using SpamPipeline.Cli.Views;
using SpamPipeline.Core.Text;
using SpamPipeline.Service.Devices;
using SpamPipeline.Service.Drift;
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
        return commands.Command(
            "alerts",
            "List a device's drift alerts, or follow new ones.",
            [device, status, follow],
            run => run.Value(follow) ? FollowAsync(run, run.Value(device)) : ListAsync(run, run.Value(device), status)
        );
    }

    private static async Task ListAsync(Invocation run, string? device, Option<string> status)
    {
        Require.That(device is not null, "Name a device, or use --follow.");
        var page = await run.Service<AlertStore>().ListAsync(device, new Paging(), run.Choice<AlertStatus>(status));
        run.Print(page.As("alerts"), (terminal, _) => CalibrationViews.Alerts(terminal, page.Items));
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
