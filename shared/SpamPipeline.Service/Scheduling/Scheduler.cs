using Microsoft.Extensions.Logging;
using SpamPipeline.Core.Definitions;
using SpamPipeline.Core.Text;
using SpamPipeline.Service.Calibrations;
using SpamPipeline.Service.Devices;
using SpamPipeline.Service.Drift;
using SpamPipeline.Service.Storage;
using SpamPipeline.Service.Sweeps;

namespace SpamPipeline.Service.Scheduling;

/// <summary>When a schedule last ran, and why it did not if it was refused.</summary>
internal sealed record ScheduleRun(DateTimeOffset? At = null, string? Refusal = null, DateTimeOffset? RetryAt = null);

internal sealed record ScheduleStatus(
    Schedule Schedule,
    DateTimeOffset? LastRunAt,
    DateTimeOffset? DueAt,
    string? Refusal
);

/// <summary>Runs devices' schedules. Any number of hosts may do so at once, at any interval.</summary>
internal sealed partial class Scheduler(
    DeviceRegistry devices,
    SweepStarter starter,
    SweepStore sweeps,
    CalibrationImports imports,
    DriftMonitor drift,
    Documents documents,
    TimeProvider clock,
    ILogger<Scheduler> log
)
{
    private static readonly TimeSpan RetryAfterOutage = TimeSpan.FromMinutes(5);

    /// <summary>
    /// Runs each schedule that is due, once however often it was missed. The longest overdue goes first, so a frequent
    /// one cannot starve a rare one.
    /// </summary>
    public async Task StartDueAsync()
    {
        foreach (var device in await devices.AllAsync())
        {
            var now = clock.GetUtcNow();
            var timetable = await TimetableAsync(device);
            var due = timetable.Where(entry => entry.ShouldRun(now)).OrderBy(entry => entry.DueAt);
            foreach (var entry in due)
            {
                try
                {
                    await RunAsync(device, entry);
                }
                catch (Exception error)
                {
                    // One device's fault must not hold up the others. The next tick tries it again.
                    LogFailed(error, Require.Quote(device.Name));
                }
            }
        }
    }

    public async Task<IEnumerable<ScheduleStatus>> StatusAsync(string device)
    {
        var timetable = await TimetableAsync(await devices.GetAsync(device));
        return timetable.Select(entry => entry.Status);
    }

    private static RowKey Key(DeviceDefinition device, Schedule schedule) =>
        new(Table.Schedules, Keys.Text(device.Name), Keys.Digest(Json.Write(schedule)));

    /// <summary>A schedule counts from its last run, or from the device's last change if that is later.</summary>
    private static DateTimeOffset? DueAt(DeviceDefinition device, Schedule schedule, ScheduleRun lastRun)
    {
        var countsFrom = lastRun.At > device.UpdatedAt ? lastRun.At : device.UpdatedAt;
        return Cron.Read(schedule.Cron).GetNextOccurrence(countsFrom!.Value, TimeZoneInfo.Utc);
    }

    private async Task<List<TimetableEntry>> TimetableAsync(DeviceDefinition device)
    {
        var timetable = new List<TimetableEntry>();
        foreach (var schedule in device.Schedules ?? [])
        {
            var lastRun = await documents.GetAsync<ScheduleRun>(Key(device, schedule)) ?? new ScheduleRun();
            timetable.Add(new TimetableEntry(schedule, lastRun, DueAt(device, schedule, lastRun)));
        }

        return timetable;
    }

    private async Task RunAsync(DeviceDefinition device, TimetableEntry entry)
    {
        var key = Key(device, entry.Schedule);
        var now = clock.GetUtcNow();
        var run = new ScheduleRun(now);
        var sweepId = Keys.Id(entry.DueAt!.Value, $"{key.Partition}/{key.Row}");
        try
        {
            if (!await TryStartAsync(device.Name, entry.Schedule, sweepId))
                return;
        }
        catch (Exception error) when (error is InvalidInputException or RefusedException)
        {
            LogRefused(Require.Quote(device.Name), Require.Printable(error.Message));

            // An outage may pass soon. Anything else would be refused again before the next occurrence.
            if (error is BackendUnavailableException)
                run = entry.LastRun with { RetryAt = now + RetryAfterOutage };
            run = run with { Refusal = error.Message };
        }

        await documents.PutAsync(key, run);
    }

    /// <returns>False if the schedule must wait for another sweep of the device to finish.</returns>
    private async Task<bool> TryStartAsync(string device, Schedule schedule, string sweepId)
    {
        if (schedule.Import is true)
        {
            await drift.AfterAsync(imports.ImportReportedAsync(device));
            return true;
        }

        if (await sweeps.IsBusyAsync(device, except: sweepId))
            return false;
        await starter.StartAsync(device, schedule, sweepId);
        return true;
    }

    [LoggerMessage(LogLevel.Warning, "A schedule of {Device} was refused: {Cause}")]
    private partial void LogRefused(string device, string cause);

    [LoggerMessage(LogLevel.Error, "A schedule of {Device} failed")]
    private partial void LogFailed(Exception error, string device);

    private sealed record TimetableEntry(Schedule Schedule, ScheduleRun LastRun, DateTimeOffset? DueAt)
    {
        public ScheduleStatus Status => new(Schedule, LastRun.At, DueAt, LastRun.Refusal);

        public bool ShouldRun(DateTimeOffset now)
        {
            var waitsToRetry = LastRun.RetryAt > now;
            return DueAt <= now && !waitsToRetry;
        }
    }
}
