using Microsoft.Extensions.Logging;

namespace SpamPipeline.Service;

/// <summary>The work of the two timers. Any number of hosts may run it at once, at any interval.</summary>
internal sealed partial class SweepTimers(
    DeviceRegistry devices, SweepStarter starter, SweepControl control, SweepStore sweeps, SweepReports reports, Documents documents, TimeProvider clock, ILogger<SweepTimers> log)
{
    public const int MostResumes = 5;

    public static TimeSpan StalledAfter { get; } = TimeSpan.FromMinutes(10);

    /// <summary>Starts each schedule that is due, once however many times it was missed, and never on top of an unfinished sweep.</summary>
    public async Task StartDueAsync()
    {
        var now = clock.GetUtcNow();
        foreach (var device in await devices.AllAsync())
        {
            foreach (var schedule in device.Schedules ?? [])
                await Isolated(device.Name, () => StartIfDueAsync(device, schedule, now));
        }
    }

    /// <summary>Sends the messages of sweeps that have stopped moving again, and fails those that this does not help.</summary>
    public async Task ResumeStalledAsync()
    {
        foreach (var active in await sweeps.ActiveAsync())
            await Isolated(active.Id, () => ResumeIfStalledAsync(active));
    }

    private async Task StartIfDueAsync(RegisteredDevice device, Schedule schedule, DateTimeOffset now)
    {
        var key = new RowKey(Table.Schedules, Keys.Text(device.Name), Keys.Digest(Json.Write(schedule)));
        var last = await documents.GetAsync<ScheduleRun>(key);
        var since = last?.At > device.UpdatedAt ? last.At : device.UpdatedAt!.Value;
        if (schedule.Expression().GetNextOccurrence(since, TimeZoneInfo.Utc) is not { } due || due > now)
            return;

        var id = Keys.Id(due, $"{key.Partition}/{key.Row}");
        foreach (var other in (await sweeps.ActiveAsync()).Where(active => active.Device == device.Name && active.Id != id))
        {
            if (await sweeps.FindAsync(other.Id) is { Finished: false })
                return;
        }

        try
        {
            await starter.StartAsync(device.Name, schedule, id);
        }
        catch (Exception error) when (error is InvalidInputException or RefusedException)
        {
            // Asking again before the next occurrence would be refused again.
            LogRefused(device.Name, error.Message);
        }

        await documents.PutAsync(key, new ScheduleRun(now));
    }

    private async Task ResumeIfStalledAsync(ActiveSweep active)
    {
        var now = clock.GetUtcNow();
        var quiet = now - active.Since >= StalledAfter;
        if (await sweeps.FindAsync(active.Id) is not { Finished: false })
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

        var waitsForUser = report.Status == SweepStatus.Waiting && report.Progress.CircuitsDone < report.Progress.Circuits
            && (await sweeps.PlanAsync(active.Id)).Device.Backend == ExternalBackend.BackendName;
        if (!quiet || waitsForUser)
            return;
        if (active.Resumes >= MostResumes)
        {
            await sweeps.FailAsync(active.Id, report.Revision, $"It stalled while {SweepControl.Name(report.Status)}, and resuming it {MostResumes} times did not help. See the logs, then resume it.");
            return;
        }

        LogResuming(active.Id);
        await control.PushAsync(report);
        await sweeps.PutActiveAsync(active with { Since = now, Resumes = active.Resumes + 1 });
    }

    /// <summary>One device's or sweep's fault must not hold up the others. The next tick tries it again.</summary>
    private async Task Isolated(string subject, Func<Task> work)
    {
        try
        {
            await work();
        }
        catch (Exception error)
        {
            LogFailed(error, subject);
        }
    }

    [LoggerMessage(LogLevel.Warning, "A scheduled sweep of {Device} was refused: {Cause}")]
    private partial void LogRefused(string device, string cause);

    [LoggerMessage(LogLevel.Warning, "Resuming the stalled sweep {SweepId}")]
    private partial void LogResuming(string sweepId);

    [LoggerMessage(LogLevel.Error, "The timer's work for {Subject} failed")]
    private partial void LogFailed(Exception error, string subject);

    private sealed record ScheduleRun(DateTimeOffset At);
}
