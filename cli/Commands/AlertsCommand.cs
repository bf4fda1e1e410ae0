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
    public static Command Create(CommandFactory commands)
    {
        var device = Argument("DEVICE", "The device. With --follow, the default is all.");
        device.Arity = ArgumentArity.ZeroOrOne;
        var status = Option<string>("--status", "open|resolved", "List only these.");
        var follow = Flag(
            "--follow",
            "Take events from the drift-alerts queue and print them until stopped. With --json, each is a CloudEvent on one line."
        );
        return commands.Command(
            "alerts",
            "List a device's drift alerts, or follow new ones.",
            [device, status, follow],
            async run =>
            {
                if (run.Value(follow))
                {
                    await FollowAsync(
                        run,
                        run.Value(device) is { } name ? (await run.Service<DeviceRegistry>().GetAsync(name)).Name : null
                    );
                    return;
                }

                Require.That(run.Value(device) is not null, "Name a device, or use --follow.");
                var page = await run.Service<AlertStore>()
                    .ListAsync(
                        run.Value(device),
                        new Paging(),
                        Json.Choice<AlertStatus>(run.Value(status), status.Name)
                    );
                run.Print(page.As("alerts"), (terminal, _) => PipelineViews.Alerts(terminal, page.Items));
            }
        );
    }

    /// <summary>An event leaves the queue only once it is printed.</summary>
    private static async Task FollowAsync(Invocation run, string? device)
    {
        while (!run.Stop.IsCancellationRequested)
        {
            using var lease = run.Service<SqliteQueue>().Receive([Queues.DriftAlerts], device);
            if (lease is null)
            {
                await Task.Delay(250, run.Stop).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
                continue;
            }

            if (run.AsJson)
                run.Terminal.Json(lease.Body);
            else
            {
                PipelineViews.Alerts(
                    run.Terminal,
                    [Json.ReadForeign<Alert>(JsonElement.Parse(lease.Body).Needed("data"))]
                );
            }

            await run.Terminal.Out.FlushAsync(CancellationToken.None);
            lease.Complete();
        }
    }
}
