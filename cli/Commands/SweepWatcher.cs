using SpamPipeline.Cli.Hosting;
using SpamPipeline.Cli.Views;
using SpamPipeline.Service.Devices;
using SpamPipeline.Service.Sweeps;

namespace SpamPipeline.Cli.Commands;

/// <summary>Works on one sweep's messages in this process, beside any server, and shows its progress.</summary>
internal static class SweepWatcher
{
    /// <summary>Returns when the sweep has ended, or waits for counts that only the user can bring.</summary>
    public static async Task<SweepReport> RunAsync(Invocation run, string id)
    {
        var reports = run.Service<SweepReports>();
        var external = (await run.Service<SweepStore>().PlanAsync(id)).Device.Backend == BackendNames.External;
        using var done = CancellationTokenSource.CreateLinkedTokenSource(run.Stop);
        var worker = run.Service<QueueWorker>().RunAsync(id, done.Token);
        try
        {
            await run.Terminal.ProgressAsync(async show =>
            {
                while (!worker.IsCompleted)
                {
                    var report = await reports.GetAsync(id);
                    var (groups, ready, fitted, circuits, circuitsDone) = report.Progress;
                    show(
                        report.Finished ? 1 : (0.2 * ready + 0.4 * fitted) / groups + 0.35 * circuitsDone / circuits,
                        PipelineViews.Stage(report)
                    );
                    if (
                        report.Finished || (external && report.Status == SweepStatus.Waiting && circuitsDone < circuits)
                    )
                    {
                        break;
                    }

                    await Task.WhenAny(worker, Task.Delay(50, run.Stop));
                }
            });
        }
        finally
        {
            await done.CancelAsync();
            await worker;
        }

        run.Stop.ThrowIfCancellationRequested();
        return await reports.GetAsync(id);
    }
}
