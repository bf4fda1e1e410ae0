using SpamPipeline.Cli.Hosting;
using SpamPipeline.Cli.Views;
using SpamPipeline.Core.Definitions;
using SpamPipeline.Service.Calibrations;
using SpamPipeline.Service.Sweeps;

namespace SpamPipeline.Cli.Commands;

/// <summary>Works on one sweep's messages in this process, beside any server, and shows its progress.</summary>
internal static class SweepWatcher
{
    // Each stage's share of the progress bar. The rest is for publishing.
    private const double PreparingShare = 0.2;
    private const double RunningShare = 0.35;
    private const double FittingShare = 0.4;

    private static readonly TimeSpan PollPause = TimeSpan.FromMilliseconds(50);

    /// <summary>Works on a sweep until it ends or needs the user, and prints its status.</summary>
    public static async Task FinishAsync(Invocation run, string id)
    {
        var report = await SweepWatcher.RunAsync(run, id);
        run.Print(report, SweepViews.Sweep);
        await ShowFindingsAsync(run, report);
        if (report.Status == SweepStatus.Waiting)
        {
            run.Terminal.Note(
                $"Write the circuits with 'spam sweep export {id} DIR', run them, "
                    + $"and bring their counts to 'spam sweep ingest {id} FILE'."
            );
        }

        var failed = report.Status is SweepStatus.Failed or SweepStatus.Cancelled;
        run.ExitCode = failed ? ExitCodes.Failure : ExitCodes.Success;
    }

    /// <summary>Prints what a sweep found and its warnings, if it published a calibration.</summary>
    public static async Task ShowFindingsAsync(Invocation run, SweepReport report)
    {
        if (report.CalibrationId is not { } id)
            return;
        var published = await run.Service<CalibrationStore>().GetAsync(report.Device, id);
        var calibration = await run.Service<CalibrationStore>().ForReplyAsync(published);
        if (!run.AsJson)
            FindingsView.Print(run.Terminal, calibration);
        run.Terminal.Warnings(calibration.Warnings);
    }

    /// <summary>Returns when the sweep has ended, or waits for counts that only the user can bring.</summary>
    public static async Task<SweepReport> RunAsync(Invocation run, string id)
    {
        var reports = run.Service<SweepReports>();
        var plan = await run.Service<SweepStore>().PlanAsync(id);
        var external = plan.Device.Backend == BackendNames.External;
        using var done = CancellationTokenSource.CreateLinkedTokenSource(run.Stop);
        var worker = run.Service<QueueWorker>().RunAsync(id, done.Token);
        try
        {
            await run.Terminal.ProgressAsync(async show =>
            {
                while (!worker.IsCompleted)
                {
                    var report = await reports.GetAsync(id);
                    show(FractionDone(report), SweepViews.Stage(report));
                    if (report.Finished || (external && WaitsForCounts(report)))
                        break;
                    await Task.WhenAny(worker, Task.Delay(PollPause, run.Stop));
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

    private static bool WaitsForCounts(SweepReport report) =>
        report.Status == SweepStatus.Waiting && report.Progress.CircuitsDone < report.Progress.Circuits;

    private static double FractionDone(SweepReport report)
    {
        if (report.Finished)
            return 1;
        var progress = report.Progress;
        var ofGroups = (PreparingShare * progress.GroupsReady + FittingShare * progress.GroupsFitted) / progress.Groups;
        var ofCircuits = RunningShare * progress.CircuitsDone / progress.Circuits;
        return ofGroups + ofCircuits;
    }
}
