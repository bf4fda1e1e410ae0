using Microsoft.Extensions.Logging;
using SpamPipeline.Core.Definitions;
using SpamPipeline.Core.Text;
using SpamPipeline.Service.Storage;

namespace SpamPipeline.Service.Sweeps;

/// <summary>
/// Sends the messages of sweeps that have stopped moving again, and fails those that this does not help.
/// </summary>
internal sealed partial class StallWatch(
    SweepControl control,
    SweepStore sweeps,
    SweepReports reports,
    TimeProvider clock,
    ILogger<StallWatch> log
)
{
    public const int MostResumes = 5;

    public static TimeSpan StalledAfter { get; } = TimeSpan.FromMinutes(10);

    public async Task ResumeStalledAsync()
    {
        foreach (var active in await sweeps.ActiveAsync())
        {
            try
            {
                await ResumeIfStalledAsync(active);
            }
            catch (Exception error)
            {
                // One sweep's fault must not hold up the others. The next tick tries it again.
                LogFailed(error, active.Id);
            }
        }
    }

    private async Task ResumeIfStalledAsync(ActiveSweep active)
    {
        var now = clock.GetUtcNow();
        var quiet = now - active.Since >= StalledAfter;
        var sweep = await sweeps.FindAsync(active.Id);
        if (sweep is null || sweep.Finished)
        {
            // A sweep that is just being created or reopened is listed a moment before its row says so.
            if (quiet)
                await sweeps.DeactivateAsync(active.Id);
            return;
        }

        var report = await reports.GetAsync(active.Id);
        var progress = Keys.Digest(Json.Write(report));
        if (progress != active.Progress)
        {
            await sweeps.PutActiveAsync(active with { Progress = progress, Since = now, Resumes = 0 });
            return;
        }

        var waitsForUser = await WaitsForUserAsync(report);
        if (!quiet || waitsForUser)
            return;
        if (active.Resumes >= MostResumes)
        {
            await GiveUpAsync(report);
            return;
        }

        LogResuming(active.Id);
        await control.PushAsync(report);
        await sweeps.PutActiveAsync(active with { Since = now, Resumes = active.Resumes + 1 });
    }

    /// <summary>An external sweep has not stalled while its counts are still to come.</summary>
    private async Task<bool> WaitsForUserAsync(SweepReport report)
    {
        var lacksCounts = report.Progress.CircuitsDone < report.Progress.Circuits;
        if (report.Status != SweepStatus.Waiting || !lacksCounts)
            return false;
        var plan = await sweeps.PlanAsync(report.Id);
        return plan.Device.Backend == BackendNames.External;
    }

    private Task GiveUpAsync(Sweep sweep) =>
        sweeps.FailAsync(
            sweep.Id,
            sweep.Revision,
            $"It stalled while {Json.Name(sweep.Status)}, and resuming it {MostResumes} times did not help. "
                + "See the logs, then resume it."
        );

    [LoggerMessage(LogLevel.Warning, "Resuming the stalled sweep {SweepId}")]
    private partial void LogResuming(string sweepId);

    [LoggerMessage(LogLevel.Error, "Checking the sweep {SweepId} failed")]
    private partial void LogFailed(Exception error, string sweepId);
}
