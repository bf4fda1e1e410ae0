using Microsoft.Extensions.Logging;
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
    CalibrationStore calibrations,
    DriftMonitor drift,
    Documents documents,
    TimeProvider clock,
    ILogger<Scheduler> log
)
{
    /// <summary>Runs each schedule that is due, once however often it was missed. The longest overdue goes first, so a frequent one cannot starve a rare one.</summary>
    public async Task StartDueAsync()
    {
        foreach (var device in await devices.AllAsync())
        {
            var now = clock.GetUtcNow();
            foreach (
                var (schedule, run, due) in (await RunsAsync(device))
                    .Where(entry => entry.Due <= now && !(entry.Run.RetryAt > now))
                    .OrderBy(entry => entry.Due)
            )
            {
                try
                {
                    await RunAsync(device, schedule, run, due!.Value);
                }
                catch (Exception error)
                {
                    // One device's fault must not hold up the others. The next tick tries it again.
                    LogFailed(error, Require.Quote(device.Name));
                }
            }
        }
    }

    public async Task<IEnumerable<ScheduleStatus>> StatusAsync(string device) =>
        (await RunsAsync(await devices.GetAsync(device))).Select(entry => new ScheduleStatus(
            entry.Schedule,
            entry.Run.At,
            entry.Due,
            entry.Run.Refusal
        ));

    private static RowKey Key(RegisteredDevice device, Schedule schedule) =>
        new(Table.Schedules, Keys.Text(device.Name), Keys.Digest(Json.Write(schedule)));

    private async Task<List<(Schedule Schedule, ScheduleRun Run, DateTimeOffset? Due)>> RunsAsync(
        RegisteredDevice device
    )
    {
        var runs = new List<(Schedule, ScheduleRun, DateTimeOffset?)>();
        foreach (var schedule in device.Schedules ?? [])
        {
            var run = await documents.GetAsync<ScheduleRun>(Key(device, schedule)) ?? new ScheduleRun();
            runs.Add(
                (
                    schedule,
                    run,
                    schedule
                        .Expression()
                        .GetNextOccurrence(
                            run.At > device.UpdatedAt ? run.At.Value : device.UpdatedAt!.Value,
                            TimeZoneInfo.Utc
                        )
                )
            );
        }

        return runs;
    }

    private async Task RunAsync(RegisteredDevice device, Schedule schedule, ScheduleRun before, DateTimeOffset due)
    {
        var (key, run) = (Key(device, schedule), new ScheduleRun(clock.GetUtcNow()));
        var id = Keys.Id(due, $"{key.Partition}/{key.Row}");
        try
        {
            if (schedule.Import is true)
                await drift.AfterAsync(calibrations.ImportReportedAsync(device.Name));
            else if (await sweeps.IsBusyAsync(device.Name, except: id))
                return;
            else
                await starter.StartAsync(device.Name, schedule, id);
        }
        catch (Exception error) when (error is InvalidInputException or RefusedException)
        {
            // An outage may pass soon. Anything else would be refused again before the next occurrence.
            LogRefused(Require.Quote(device.Name), Require.Printable(error.Message));
            run = (
                error is BackendUnavailableException ? before with { RetryAt = run.At + TimeSpan.FromMinutes(5) } : run
            ) with
            {
                Refusal = error.Message,
            };
        }

        await documents.PutAsync(key, run);
    }

    [LoggerMessage(LogLevel.Warning, "A schedule of {Device} was refused: {Cause}")]
    private partial void LogRefused(string device, string cause);

    [LoggerMessage(LogLevel.Error, "A schedule of {Device} failed")]
    private partial void LogFailed(Exception error, string device);
}
