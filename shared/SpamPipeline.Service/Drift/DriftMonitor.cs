using Microsoft.Extensions.Logging;
using SpamPipeline.Core.Tomography;
using SpamPipeline.Service.Calibrations;
using SpamPipeline.Service.Devices;
using SpamPipeline.Service.Messaging;
using SpamPipeline.Service.Storage;
using SpamPipeline.Service.Sweeps;

namespace SpamPipeline.Service.Drift;

/// <summary>
/// Checks each published calibration once, in the order of measurement, and stores and sends what it finds. It runs after
/// each publication and from a timer, so a check that a crash interrupted is finished later.
/// </summary>
internal sealed partial class DriftMonitor(
    DeviceRegistry devices,
    CalibrationStore calibrations,
    AlertStore alerts,
    SweepStarter starter,
    IMessageQueue queue,
    TimeProvider clock,
    ILogger<DriftMonitor> log
)
{
    /// <summary>Calibrations older than this many are too old to change a history.</summary>
    private const int Window = 2 * Series.Length;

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
            DriftState? state;
            do state = await TryCatchUpAsync(device);
            while (state is null);
            if (state.Outbox.Count > 0)
                await DeliverAsync(device, state.Outbox);
        }
        catch (Exception error)
        {
            LogFailed(error, Require.Quote(name));
        }
    }

    /// <returns>Null if another check got there first.</returns>
    private async Task<DriftState?> TryCatchUpAsync(RegisteredDevice device)
    {
        var before = await alerts.StateAsync(device.Name);
        string[] newest =
        [
            .. (await calibrations.ListAsync(device.Name, new Paging(Window))).Items.Select(entry => entry.Id),
        ];
        if (newest.All(before.Checked.Contains))
            return before;

        if (await alerts.HistoryAsync(device.Name, before) is not { } history)
            return null;
        var (state, changes) = (before, new List<Alert>());
        foreach (var id in newest.Except(before.Checked).Reverse())
        {
            var calibration = await calibrations.GetAsync(device.Name, id);
            var (findings, book) = (
                Findings.Add(history.Series, calibration),
                new AlertBook(state.Open, calibration, clock.GetUtcNow())
            );

            // One that arrives after a newer one only fills in the histories: what it shows is already past.
            if (calibration.MeasuredAt >= history.Latest)
            {
                history = history with
                {
                    Working = book.CheckDeaths(history.Working),
                    Latest = calibration.MeasuredAt.Value,
                };
            }

            book.CheckReadings(findings);
            if (calibration.MeasuredAt == history.Latest)
                book.CheckProbes(await ProbesAsync(calibration), (device.Drift ?? new DriftSettings()).ProbeThreshold);
            state = WithRecalibration(device, state with { Open = book.Open }, book.Changes);
            changes.AddRange(book.Changes);
        }

        var path = await alerts.PutHistoryAsync(device.Name, history);
        var stored = await alerts.UpdateStateAsync(device.Name, current =>
            current.HistoryBlob != before.HistoryBlob
                ? null
                : state with
                {
                    HistoryBlob = path,
                    Checked = newest,
                    Outbox = [.. current.Outbox, .. changes],
                }
        );
        var won = stored?.HistoryBlob == path;
        await alerts.DeleteHistoryAsync(won ? before.HistoryBlob : path);
        return won ? stored : null;
    }

    private async Task<IReadOnlyDictionary<int, double>> ProbesAsync(Calibration calibration) =>
        ProbeCheck.Probed(calibration).Any()
        && await calibrations.FindAsync(calibration.Device!, calibration.MeasuredAt!.Value.AddTicks(-1)) is { } earlier
            ? ProbeCheck.Infidelities(calibration, earlier)
            : new Dictionary<int, double>();

    /// <summary>Decides on one sweep for all of a calibration's new alerts, and notes it on them.</summary>
    private DriftState WithRecalibration(RegisteredDevice device, DriftState state, List<Alert> changes)
    {
        if (
            device.Drift is not { Recalibrate: not null } settings
            || changes.Find(alert => alert.Status == AlertStatus.Open) is not { } first
        )
        {
            return state;
        }

        var now = clock.GetUtcNow();
        var coolingDown = now - state.RecalibratedAt < TimeSpan.FromHours(settings.CoolDownHours);
        var recalibration = coolingDown
            ? new Recalibration(Refusal: "The last recalibration was too recent.")
            : new Recalibration(Keys.Id(first.MeasuredAt, first.Id));
        for (var i = 0; i < changes.Count; i++)
        {
            changes[i] =
                changes[i].Status == AlertStatus.Open ? changes[i] with { Recalibration = recalibration } : changes[i];
        }

        return coolingDown ? state : state with { RecalibratedAt = now };
    }

    private async Task DeliverAsync(RegisteredDevice device, IReadOnlyList<Alert> outbox)
    {
        var refusals = new Dictionary<string, string>();
        foreach (
            var sweep in outbox
                .Where(alert => alert is { Status: AlertStatus.Open, Recalibration.SweepId: not null })
                .GroupBy(alert => alert.Recalibration!.SweepId!)
        )
        {
            try
            {
                var settings = device.Drift?.Recalibrate
                    ?? throw new InvalidInputException("The device no longer recalibrates.");
                await starter.StartAsync(
                    device.Name,
                    settings with
                    {
                        Qubits = [.. sweep.SelectMany(alert => alert.Qubits).Distinct().Order()],
                    },
                    sweep.Key
                );
            }
            catch (Exception error) when (error is InvalidInputException or RefusedException)
            {
                refusals[sweep.Key] = error.Message;
            }
        }

        var final = outbox
            .Select(alert =>
                refusals.TryGetValue(alert.Recalibration?.SweepId ?? "", out var refusal)
                    ? alert with
                    {
                        Recalibration = new(Refusal: refusal),
                    }
                    : alert
            )
            .ToList();
        foreach (var alert in final)
            await alerts.PutAsync(alert);
        await queue.SendAsync(final.ConvertAll(alert => alert.ToEvent()));

        var (sent, opened) = (
            final.Select(alert => (alert.Id, alert.Status)).ToHashSet(),
            final.Where(alert => alert.Status == AlertStatus.Open).ToDictionary(alert => alert.Id)
        );
        await alerts.UpdateStateAsync(device.Name, state =>
            state with
            {
                Outbox = [.. state.Outbox.Where(alert => !sent.Contains((alert.Id, alert.Status)))],
                Open =
                [
                    .. state.Open.Select(entry =>
                        entry with
                        {
                            Alert = opened.GetValueOrDefault(entry.Alert.Id, entry.Alert),
                        }
                    ),
                ],
            }
        );
    }

    [LoggerMessage(LogLevel.Error, "The drift check of {Device} failed, and will be tried again")]
    private partial void LogFailed(Exception error, string device);
}
