using System.Text.Json.Nodes;
using SpamPipeline.Core.Diagnostics;
using SpamPipeline.Core.Formats.Calibrations;
using SpamPipeline.Core.Knowledge;
using SpamPipeline.Core.Text;
using SpamPipeline.Service.Backends;
using SpamPipeline.Service.Devices;
using SpamPipeline.Service.Storage;
using static System.FormattableString;

namespace SpamPipeline.Service.Calibrations;

/// <summary>Publishes and finds immutable calibrations.</summary>
internal sealed class CalibrationStore(
    Documents documents,
    DeviceRegistry devices,
    BackendCatalog backends,
    CalibrationShelf shelf,
    Revisions revisions,
    QubitHistory history,
    DeviceDeletions deletions,
    HostRetention hostRetention,
    TimeProvider clock
)
{
    /// <summary>Publishes the errors that the device's backend reports, if new and not withdrawn.</summary>
    public async Task<Calibration> ImportReportedAsync(string deviceName)
    {
        var device = await devices.GetAsync(deviceName);
        var reported = await backends[device.Backend].ReportedAsync(device);
        var published = await ImportAsync(
            deviceName,
            reported with
            {
                Source = CalibrationOrigin.Reported,
            },
            evenIfWithdrawn: false
        );
        return reported.Warnings is [_, ..] ofReading
            ? published with
            {
                Warnings = [.. ofReading, .. published.Warnings ?? []],
            }
            : published;
    }

    /// <summary>
    /// Publishes a file's calibrations from the oldest, or none if one does not fit the device. Returns the newest,
    /// with how the file was read.
    /// </summary>
    public async Task<Calibration> ImportAsync(string deviceName, CalibrationSeries file)
    {
        var device = await devices.GetAsync(deviceName);
        CheckNumbering(device, file.Input.Qubits);
        foreach (var calibration in file.Calibrations)
        {
            CheckQubits(device, calibration);
            FutureDates.Check(calibration.MeasuredAt, clock.GetUtcNow());
        }

        foreach (var older in file.Calibrations.SkipLast(1))
            await ImportAsync(deviceName, older);
        var newest = await ImportAsync(deviceName, file.Calibrations[^1]);
        return FutureDates.Noted(file.Annotated(newest), clock.GetUtcNow());
    }

    /// <summary>Publishes a calibration from outside. Importing the same one again changes nothing.</summary>
    public async Task<Calibration> ImportAsync(string deviceName, Calibration imported, bool evenIfWithdrawn = true)
    {
        var device = await devices.GetAsync(deviceName);
        CheckQubits(device, imported);
        FutureDates.Check(imported.MeasuredAt, clock.GetUtcNow());

        var measuredAt = imported.MeasuredAt ?? clock.GetUtcNow();
        var fresh = imported with
        {
            Id = null,
            Device = null,
            SweepId = null,
            MeasuredAt = measuredAt,
            Qubits = [.. imported.Qubits.Select(qubit => AsStored(qubit, imported.MeasuredAt))],
            Warnings = null,
            Input = null,
            Source = imported.Source ?? CalibrationOrigin.Import,
        };
        var digest = Digest(fresh);
        var before = await shelf.EntryAtAsync(deviceName, measuredAt);
        if (before?.Digest == digest)
        {
            await revisions.FinishAsync(device, before);
            return await GetAsync(deviceName, before.Id);
        }

        var sameTime = await shelf.MeasuredAtAsync(deviceName, measuredAt);
        var withdrawn = sameTime.Where(entry => entry.IsWithdrawn && entry.Digest == digest).ToList();
        if (withdrawn.Count > 0 && !evenIfWithdrawn)
        {
            var warnings = await WithdrawalWarningsAsync(deviceName, withdrawn[0].Id);
            return await GetAsync(deviceName, withdrawn[0].Id) with { Warnings = warnings };
        }

        var id = await UnusedIdAsync(deviceName, measuredAt, $"{deviceName}/{digest}/{before?.Id}", withdrawn.Count);
        return await PublishAsync(device, fresh with { Id = id });
    }

    /// <summary>
    /// Completes a calibration from the one before it and publishes it. Its entry follows its content, so a reader
    /// sees all of it or none. Publishing an id again finishes what the first attempt began.
    /// </summary>
    public async Task<Calibration> PublishAsync(RegisteredDevice device, Calibration fresh)
    {
        var id = fresh.Id!;
        var measuredAt = fresh.MeasuredAt!.Value;
        var before = await shelf.EntryAtAsync(device.Name, measuredAt);
        var earlier = before is null ? null : await GetAsync(device.Name, before.CurrentId);
        var entry = new CalibrationEntry(
            id,
            measuredAt,
            PublicationTime(before),
            Digest(fresh with { Id = null }),
            fresh.SweepId
        )
        {
            Source = fresh.Source,
        };
        var measured = fresh with { Device = device.Name };
        var completed = CarryForward.Onto(measured, earlier, device.QubitCount);

        var published = await shelf.CreateAsync(device.Name, new Published(entry, completed, measured));
        if (await shelf.CurrentAsync(device.Name, published.Entry) is null)
            await history.PutAsync(device.Name, published.Entry, published.Calibration, fresh);
        await shelf.AddAsync(device.Name, published.Entry);
        await revisions.FromAsync(device, published.Entry);
        return published.Calibration;
    }

    /// <summary>A calibration that is listed, or a revision of one. It may be withdrawn.</summary>
    public async Task<Calibration> GetAsync(string device, string id)
    {
        await EntryOfAsync(device, id);
        return await shelf.GetAsync(device, id);
    }

    public async Task<CalibrationEntry> EntryOfAsync(string device, string id)
    {
        await CheckDeviceExistsAsync(device);
        try
        {
            return await shelf.EntryOfAsync(device, id);
        }
        catch (RefusedException unknown)
        {
            var retention = hostRetention.Of(await devices.GetAsync(device));
            if (retention.CalibrationDays is not { } days)
                throw;
            throw RefusedException.NotFound(
                Invariant($"{unknown.Message} Its retention setting thins those older than {days} days; ")
                    + "if this was one, ask by its time for the nearest before it that was kept."
            );
        }
    }

    /// <summary>What a request that names a calibration must be told of a withdrawal.</summary>
    public async Task<IReadOnlyList<Warning>> WithdrawalWarningsAsync(string device, string? id)
    {
        if (id is null)
            return [];
        var entry = await EntryOfAsync(device, id);
        if (entry.IsWithdrawn)
        {
            return
            [
                WarningCode.WithdrawnCalibration.Saying(
                    $"The calibration {id} was withdrawn. Leave out its id to use the latest."
                ),
            ];
        }

        if (entry.RevisedWithout is not { } withdrawn || id == entry.CurrentId)
            return [];
        var message =
            $"The calibration {id} may carry values from {withdrawn}, which was withdrawn. "
            + $"Use its revision, {entry.CurrentId}.";
        return [WarningCode.WithdrawnCalibration.Saying(message)];
    }

    /// <summary>What is known of a device now, or from what was measured at or before a time.</summary>
    public async Task<Calibration?> FindAsync(string device, DateTimeOffset? at = null)
    {
        var entry = at is { } time
            ? await shelf.EntryAtAsync(device, time)
            : await shelf.LatestAsync(device, clock.GetUtcNow());
        return entry is null ? null : await shelf.GetAsync(device, entry.CurrentId);
    }

    public async Task<Calibration> LatestAsync(string device, DateTimeOffset? at = null)
    {
        await CheckDeviceExistsAsync(device);
        if (await FindAsync(device, at) is { } found)
            return found;
        var when = at is { } time ? $" measured at or before {UtcTimeConverter.Format(time)}" : " yet";
        throw RefusedException.NotFound(
            $"The device {Require.Quote(device)} has no calibration{when}. Run a sweep or import one."
        );
    }

    /// <summary>The calibration that a request names by id, or else the latest by the time of its counts.</summary>
    public Task<Calibration> ChooseAsync(string device, string? id, DateTimeOffset? at) =>
        id is null ? LatestAsync(device, at) : GetAsync(device, id);

    public async Task<Page<CalibrationEntry>> ListAsync(string device, Paging paging)
    {
        await CheckDeviceExistsAsync(device);
        return await documents.PageAsync<CalibrationEntry>(Table.Calibrations, Keys.Text(device), paging);
    }

    /// <summary>A qubit's entry, with a calibrationId, from each calibration that measured it.</summary>
    public async Task<Page<JsonObject>> HistoryAsync(string device, int qubit, Paging paging)
    {
        var registered = await devices.GetAsync(device);
        registered.CheckQubit(qubit);
        return await history.PageAsync(device, qubit, paging);
    }

    /// <summary>The store learns a qubit's wander from its own history, so it keeps none from a file.</summary>
    private static QubitCalibration AsStored(QubitCalibration qubit, DateTimeOffset? calibrationTime)
    {
        var time = qubit.Spam0?.MeasuredAt ?? qubit.MeasuredAt ?? calibrationTime;
        return qubit with { Wander = null, Undated = time is null ? true : qubit.Undated };
    }

    /// <summary>Without the source, so that what an earlier release imported is still recognized.</summary>
    private static string Digest(Calibration calibration) =>
        Keys.Digest(Json.Write(calibration with { Source = null }));

    private static void CheckNumbering(RegisteredDevice device, IReadOnlyList<int> qubits)
    {
        var countsFromOne = qubits[0] == 1 && qubits[^1] == device.QubitCount;
        Require.That(
            !countsFromOne,
            $"The device has no qubit {device.QubitCount}; its qubits are 0 to {device.QubitCount - 1}. "
                + $"The file numbers them from 1, so define the device with a qubitCount of {device.QubitCount + 1}."
        );
    }

    private static void CheckQubits(RegisteredDevice device, Calibration calibration)
    {
        var own = calibration.Qubits.Select(qubit => qubit.Qubit);
        var partners = calibration.Qubits.Select(qubit => qubit.ReadoutChecks?.Partner).OfType<int>();
        var coupled = (calibration.Couplers ?? []).SelectMany(coupler => coupler.Qubits);
        foreach (var qubit in own.Concat(partners).Concat(coupled))
            device.CheckQubit(qubit);
    }

    private async Task CheckDeviceExistsAsync(string device)
    {
        if (!await devices.ExistsAsync(device))
            throw DeviceRegistry.Unknown(device);
    }

    /// <summary>
    /// An id is never used twice, even for a file that comes again after its withdrawal or its device's deletion, since
    /// other processes cache calibrations by their ids.
    /// </summary>
    private async Task<string> UnusedIdAsync(string device, DateTimeOffset measuredAt, string identity, int withdrawals)
    {
        var deleted = await deletions.CountAsync(device);
        var isFirst = deleted == 0 && withdrawals == 0;
        return Keys.Id(measuredAt, isFirst ? identity : Invariant($"{identity}/{deleted}/{withdrawals}"));
    }

    /// <summary>Now, but always after the calibration before it, even if hosts' clocks differ.</summary>
    private DateTimeOffset PublicationTime(CalibrationEntry? before)
    {
        var now = clock.GetUtcNow();
        return before?.PublishedAt >= now ? before.PublishedAt.AddTicks(1) : now;
    }
}
