using System.Text.Json;
using System.Text.Json.Nodes;
using SpamPipeline.Core.Formats.Calibrations;
using SpamPipeline.Core.Knowledge;
using SpamPipeline.Core.Text;
using SpamPipeline.Service.Backends;
using SpamPipeline.Service.Devices;
using SpamPipeline.Service.Storage;

namespace SpamPipeline.Service.Calibrations;

/// <summary>Publishes and finds immutable calibrations.</summary>
internal sealed class CalibrationStore(
    Documents documents,
    DeviceRegistry devices,
    BackendCatalog backends,
    CalibrationShelf shelf,
    Revisions revisions,
    TimeProvider clock
)
{
    /// <summary>Publishes the errors that the device's backend reports, if they are new.</summary>
    public async Task<Calibration> ImportReportedAsync(string deviceName)
    {
        var device = await devices.GetAsync(deviceName);
        var reported = await backends[device.Backend].ReportedAsync(device);
        return await ImportAsync(deviceName, reported with { Source = CalibrationOrigin.Reported });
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
            CheckQubits(device, calibration);

        foreach (var older in file.Calibrations.SkipLast(1))
            await ImportAsync(deviceName, older);
        return file.Annotated(await ImportAsync(deviceName, file.Calibrations[^1]));
    }

    /// <summary>Publishes a calibration from outside. Importing the same one again changes nothing.</summary>
    public async Task<Calibration> ImportAsync(string deviceName, Calibration imported)
    {
        var device = await devices.GetAsync(deviceName);
        CheckQubits(device, imported);

        var measuredAt = imported.MeasuredAt ?? clock.GetUtcNow();
        var fresh = imported with
        {
            Id = null,
            Device = null,
            SweepId = null,
            MeasuredAt = measuredAt,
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

        var id = Keys.Id(measuredAt, $"{deviceName}/{digest}/{before?.Id}");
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
        await AddToHistoryAsync(device.Name, published, fresh);
        await shelf.AddAsync(device.Name, published.Entry);
        await revisions.FromAsync(device, published.Entry);
        return published.Calibration;
    }

    public async Task<Calibration> GetAsync(string device, string id)
    {
        try
        {
            return await shelf.GetAsync(device, id);
        }
        catch (RefusedException)
        {
            await CheckDeviceExistsAsync(device);
            throw;
        }
    }

    /// <summary>What is known of a device now, or from what was measured at or before a time.</summary>
    public async Task<Calibration?> FindAsync(string device, DateTimeOffset? at = null) =>
        await shelf.EntryAtAsync(device, at) is { } entry ? await GetAsync(device, entry.CurrentId) : null;

    public async Task<Calibration> LatestAsync(string device, DateTimeOffset? at = null)
    {
        if (await FindAsync(device, at) is { } found)
            return found;
        await CheckDeviceExistsAsync(device);
        var when = at is { } time ? $" measured at or before {UtcTimeConverter.Format(time)}" : " yet";
        throw RefusedException.NotFound(
            $"The device {Require.Quote(device)} has no calibration{when}. Run a sweep or import one."
        );
    }

    /// <summary>The calibration that a request names by id or by time, or else the latest.</summary>
    public Task<Calibration> ChooseAsync(string device, string? id, DateTimeOffset? at)
    {
        Require.That(id is null || at is null, "Name a calibration by its id or by a time, not both.");
        return id is null ? LatestAsync(device, at) : GetAsync(device, id);
    }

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
        var page = await documents.PageAsync<Reading>(
            Table.QubitHistory,
            Keys.Text(device),
            paging,
            HistoryPrefix(qubit)
        );
        return new Page<JsonObject>([.. page.Items.Select(reading => reading.Flat())], page.Next);
    }

    /// <summary>Without the source, so that what an earlier release imported is still recognized.</summary>
    private static string Digest(Calibration calibration) =>
        Keys.Digest(Json.Write(calibration with { Source = null }));

    private static string HistoryPrefix(int qubit) => Keys.Number(qubit) + ".";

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

    private async Task CheckDeviceExistsAsync(string device) => await devices.GetAsync(device);

    /// <summary>Now, but always after the calibration before it, even if hosts' clocks differ.</summary>
    private DateTimeOffset PublicationTime(CalibrationEntry? before)
    {
        var now = clock.GetUtcNow();
        return before?.PublishedAt >= now ? before.PublishedAt.AddTicks(1) : now;
    }

    /// <summary>Adds a reading for each qubit that was freshly measured, and none for those carried forward.</summary>
    private Task AddToHistoryAsync(string device, Published published, Calibration fresh)
    {
        var known = published.Calibration.Qubits.ToDictionary(qubit => qubit.Qubit);
        var rows = new List<(string Row, Reading Value)>();
        foreach (var measured in CarryForward.AsMeasured(fresh).Qubits)
        {
            // A reading that was older than what was known is still a reading.
            var isKnown = known[measured.Qubit].MeasuredAt == measured.MeasuredAt;
            var reading = new Reading(fresh.Id!, isKnown ? known[measured.Qubit] : measured);
            rows.Add((HistoryPrefix(measured.Qubit) + published.Entry.Place, reading));
        }

        return documents.PutManyAsync(Table.QubitHistory, Keys.Text(device), rows);
    }

    private sealed record Reading(string CalibrationId, QubitCalibration Qubit)
    {
        public JsonObject Flat()
        {
            var flat = JsonSerializer.SerializeToNode(Qubit, Json.Options)!.AsObject();
            flat.Insert(0, "calibrationId", CalibrationId);
            return flat;
        }
    }
}
