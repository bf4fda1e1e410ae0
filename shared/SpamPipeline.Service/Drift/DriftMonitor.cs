using Microsoft.Extensions.Logging;
using SpamPipeline.Service.Calibrations;
using SpamPipeline.Service.Devices;
using SpamPipeline.Service.Storage;

namespace SpamPipeline.Service.Drift;

/// <summary>
/// Keeps a device's alerts in step with its history. It runs after each change, before alerts are read, and from a
/// timer, so a check that a crash interrupted is finished later.
/// </summary>
internal sealed partial class DriftMonitor(
    DeviceRegistry devices,
    CalibrationStore calibrations,
    DriftCheck check,
    AlertStore alerts,
    AlertDelivery delivery,
    ILogger<DriftMonitor> log
)
{
    /// <summary>
    /// An import with more calibrations after it is a backfill, whose many files can share one check.
    /// </summary>
    private const int MostAfterImport = 8;

    private readonly SingleFlight<DriftState> _catchingUp = new();

    /// <summary>Checks the device of an import once that is published, and passes the calibration on.</summary>
    public async Task<Calibration> AfterAsync(Task<Calibration> importing)
    {
        var calibration = await importing;
        await TryAsync(calibration.Device!, async timeline =>
        {
            var later = timeline.CountingAsync().TakeWhile(entry => entry.MeasuredAt > calibration.MeasuredAt);
            if (await later.Take(MostAfterImport + 1).CountAsync() <= MostAfterImport)
                await RunAsync(timeline);
        });
        return calibration;
    }

    public async Task CheckAllAsync()
    {
        foreach (var device in await devices.AllAsync())
            await CheckAsync(device.Name);
    }

    public Task CheckAsync(string name) => TryAsync(name, RunAsync);

    /// <summary>The state of a device's alerts, after any check that is still due.</summary>
    public async Task<DriftState> CaughtUpAsync(Timeline timeline)
    {
        var state = await alerts.StateAsync(timeline.Key);
        if (state.Version >= timeline.Version)
            return state;
        return await _catchingUp.RunAsync((timeline.Key, timeline.Version), async () =>
        {
            await CheckAsync(timeline.Device.Name);
            return await alerts.StateAsync(timeline.Key);
        });
    }

    /// <summary>The open alerts come whole, and the rest by the page.</summary>
    public async Task<Page<Alert>> AlertsAsync(string device, Paging paging, AlertStatus? status)
    {
        var timeline = await calibrations.OpenAsync(device);
        var state = await CaughtUpAsync(timeline);
        return status == AlertStatus.Open
            ? await alerts.OpenAsync(timeline.Key, state)
            : await alerts.PageAsync(timeline.Key, paging, status);
    }

    /// <summary>
    /// A fault here must not fail the publication or the read that it goes with. The timer tries again.
    /// </summary>
    private async Task TryAsync(string name, Func<Timeline, Task> work)
    {
        try
        {
            await work(await calibrations.OpenAsync(name));
        }
        catch (Exception error)
        {
            LogFailed(error, Require.Quote(name));
        }
    }

    private async Task RunAsync(Timeline timeline)
    {
        DriftState? state = null;
        while (state is null)
            state = await check.TryRunAsync(timeline);

        var hasMail = state.Outbox.Count + state.Corrections.Count > 0;
        if (hasMail && await devices.ExistsAsync(timeline.Key))
            await delivery.DeliverAsync(timeline.Device, state);
    }

    [LoggerMessage(LogLevel.Error, "The drift check of {Device} failed, and will be tried again")]
    private partial void LogFailed(Exception error, string device);
}
