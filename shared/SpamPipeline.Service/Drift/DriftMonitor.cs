using Microsoft.Extensions.Logging;
using SpamPipeline.Core.Tomography;
using SpamPipeline.Service.Calibrations;
using SpamPipeline.Service.Devices;
using SpamPipeline.Service.Messaging;
using SpamPipeline.Service.Storage;
using SpamPipeline.Service.Sweeps;

namespace SpamPipeline.Service.Drift;

/// <summary>
/// Checks each published calibration once, in the order of measurement, and stores and sends what it finds. It runs
/// after each publication and from a timer, so a check that a crash interrupted is finished later.
/// </summary>
internal sealed partial class DriftMonitor(
    DeviceRegistry devices,
    CalibrationStore calibrations,
    CalibrationShelf shelf,
    AlertStore alerts,
    SweepStarter starter,
    IMessageQueue queue,
    DigestOutbox digests,
    TimeProvider clock,
    ILogger<DriftMonitor> log
)
{
    /// <summary>Checks the device of a calibration once that is published, and passes it on.</summary>
    public async Task<Calibration> AfterAsync(Task<Calibration> publishing)
    {
        var calibration = await publishing;
        await CheckAsync(calibration.Device!);
        return calibration;
    }

    public async Task CheckAllAsync()
    {
        foreach (var device in await devices.AllAsync())
            await CheckAsync(device.Name);
    }

    /// <summary>A fault here must not fail the publication before it. The timer tries again.</summary>
    public async Task CheckAsync(string name)
    {
        try
        {
            var device = await devices.GetAsync(name);
            DriftState? state = null;
            while (state is null)
                state = await TryCatchUpAsync(device);
            if (state.Outbox.Count > 0)
                await new AlertDelivery(alerts, starter, queue, digests).DeliverAsync(device, state.Outbox);
        }
        catch (Exception error)
        {
            LogFailed(error, Require.Quote(name));
        }
    }

    /// <returns>Null if the state has changed meanwhile.</returns>
    private async Task<DriftState?> TryCatchUpAsync(RegisteredDevice device)
    {
        var before = await alerts.StateAsync(device.Name);
        var window = await WindowAsync(device.Name, before);
        if (window.CheckedTooSoon.FirstOrDefault() is { } premature)
        {
            await RetractAsync(device, premature, "is dated in the future");
            return null;
        }

        var newest = window.Counting.Select(entry => entry.Id).ToList();
        var oldestFirst = window.Due;
        if (oldestFirst.Count == 0)
            return before;
        if (await alerts.HistoryAsync(device.Name, before) is not { } history)
            return null;

        var progress = new Progress(before with { Checked = newest }, history, Changes: []);
        foreach (var entry in oldestFirst)
            progress = await CheckOneAsync(device, await ReadingsAsync(device.Name, entry), progress);
        return await TryCommitAsync(device.Name, before, progress);
    }

    private async Task<DriftWindow> WindowAsync(string device, DriftState state)
    {
        var page = await calibrations.ListAsync(device, new Paging(DriftWindow.Length));
        return new DriftWindow(page.Items, state.Checked, clock.GetUtcNow());
    }

    /// <summary>An entry's calibration as it was published, unless that carried values which were withdrawn.</summary>
    private async Task<Calibration> ReadingsAsync(string device, CalibrationEntry entry)
    {
        var id = entry.RevisedWithout is null ? entry.Id : entry.CurrentId;
        return await shelf.GetAsync(device, id) with { Id = entry.Id };
    }

    private async Task<Progress> CheckOneAsync(RegisteredDevice device, Calibration calibration, Progress progress)
    {
        var history = progress.History;
        var findings = Findings.Add(history.Series, calibration);
        var book = new AlertBook(progress.State.Open, calibration, clock.GetUtcNow());

        // What one shows that arrives after a newer one is already past, unless the newer one carries it forward.
        var isLatest = calibration.MeasuredAt >= history.Latest;
        var latest = calibration;
        if (isLatest)
        {
            var working = book.CheckDeaths(history.Working, calibration);
            history = history with { Working = working, Latest = calibration.MeasuredAt!.Value };
        }
        else if (await calibrations.FindAsync(device.Name, history.Latest) is { } revised)
        {
            history = history with { Working = book.CheckDeaths(history.Working, revised) };
            latest = revised;
        }

        book.CheckReadings(findings);
        await CheckClustersAsync(book, new ClusterHistory(history.Series), calibration, latest);
        if (isLatest)
        {
            var settings = device.Drift ?? new DriftSettings();
            book.CheckProbes(await ProbesAsync(calibration), settings.ProbeThreshold);
        }

        var state = WithRecalibration(device, progress.State with { Open = book.Open }, book.Changes);
        return new Progress(state, history, [.. progress.Changes, .. book.Changes]);
    }

    /// <returns>Null if another check got there first.</returns>
    private async Task<DriftState?> TryCommitAsync(string device, DriftState before, Progress progress)
    {
        var path = await alerts.PutHistoryAsync(device, progress.History);
        DriftState? UnlessOvertaken(DriftState current)
        {
            if (current.HistoryBlob != before.HistoryBlob)
                return null;
            return progress.State with { HistoryBlob = path, Outbox = [.. current.Outbox, .. progress.Changes] };
        }

        var stored = await alerts.UpdateStateAsync(device, UnlessOvertaken);
        var won = stored?.HistoryBlob == path;
        await alerts.DeleteHistoryAsync(won ? before.HistoryBlob : path);
        return won ? stored : null;
    }

    /// <summary>Each probed qubit's infidelity under the calibration just before this one.</summary>
    private async Task<IReadOnlyDictionary<int, double>> ProbesAsync(Calibration calibration)
    {
        var none = new Dictionary<int, double>();
        if (!ProbeCheck.Probed(calibration).Any())
            return none;
        var earlier = await JustBeforeAsync(calibration);
        return earlier is null ? none : ProbeCheck.Infidelities(calibration, earlier);
    }

    private async Task CheckClustersAsync(
        AlertBook book,
        ClusterHistory history,
        Calibration calibration,
        Calibration latest
    )
    {
        history.Add(calibration);
        var earlier = ClusterHistory.Fresh(calibration).Any() ? await JustBeforeAsync(calibration) : null;
        new ClusterAlerts(book, history, calibration, earlier).Check(latest);
    }

    private Task<Calibration?> JustBeforeAsync(Calibration calibration) =>
        calibrations.FindAsync(calibration.Device!, calibration.MeasuredAt!.Value.AddTicks(-1));

    /// <summary>Decides on one sweep for all of a calibration's new alerts, and notes it on them.</summary>
    private DriftState WithRecalibration(RegisteredDevice device, DriftState state, List<Alert> changes)
    {
        var firstOpened = changes.Find(alert => alert.Status == AlertStatus.Open);
        if (device.Drift?.Recalibrate is null || firstOpened is null)
            return state;

        var now = clock.GetUtcNow();
        var coolingDown = now - state.RecalibratedAt < TimeSpan.FromHours(device.Drift.CoolDownHours);
        var recalibration = coolingDown
            ? new Recalibration(Refusal: "The last recalibration was too recent.")
            : new Recalibration(SweepId: Keys.Id(firstOpened.MeasuredAt, firstOpened.Id));
        for (var i = 0; i < changes.Count; i++)
        {
            if (changes[i].Status == AlertStatus.Open)
                changes[i] = changes[i] with { Recalibration = recalibration };
        }

        return coolingDown ? state : state with { RecalibratedAt = now };
    }

    [LoggerMessage(LogLevel.Error, "The drift check of {Device} failed, and will be tried again")]
    private partial void LogFailed(Exception error, string device);

    /// <summary>What the calibrations checked so far have led to. None of it is stored yet.</summary>
    private sealed record Progress(DriftState State, DriftHistory History, IReadOnlyList<Alert> Changes);
}
