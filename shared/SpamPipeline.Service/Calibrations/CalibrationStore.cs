using System.Text.Json;
using System.Text.Json.Nodes;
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
    ImmutableCache cache,
    TimeProvider clock
)
{
    /// <summary>Publishes the errors that the device's backend reports, if they are new.</summary>
    public async Task<Calibration> ImportReportedAsync(string deviceName)
    {
        var device = await devices.GetAsync(deviceName);
        return await ImportAsync(deviceName, await backends[device.Backend].ReportedAsync(device));
    }

    /// <summary>Publishes a calibration from outside. Importing the same one again changes nothing.</summary>
    public async Task<Calibration> ImportAsync(string deviceName, Calibration imported)
    {
        var device = await devices.GetAsync(deviceName);
        CheckQubits(device, imported);

        var measuredAt = imported.MeasuredAt ?? clock.GetUtcNow();
        var fresh = imported with { Id = null, Device = null, SweepId = null, MeasuredAt = measuredAt };
        var digest = Digest(fresh);
        var before = await EntryAtAsync(deviceName, measuredAt);
        if (before?.Digest == digest)
            return await GetAsync(deviceName, before.Id);
        var id = Keys.Id(measuredAt, $"{deviceName}/{digest}/{before?.Id}");
        return await PublishAsync(device, fresh with { Id = id });
    }

    /// <summary>
    /// Completes a calibration from the one before it and publishes it. The list's row is written last, so a reader
    /// sees all of it or none. Publishing an id again finishes what the first attempt began.
    /// </summary>
    public async Task<Calibration> PublishAsync(RegisteredDevice device, Calibration fresh)
    {
        var id = fresh.Id!;
        var measuredAt = fresh.MeasuredAt!.Value;
        var before = await EntryAtAsync(device.Name, measuredAt);
        var earlier = before is null ? null : await GetAsync(device.Name, before.Id);
        var entry = new CalibrationEntry(
            id,
            measuredAt,
            PublicationTime(before),
            Digest(fresh with { Id = null }),
            fresh.SweepId
        );
        var completed = CarryForward.Onto(fresh with { Device = device.Name }, earlier, device.QubitCount);

        var published = await documents.CreateBlobAsync(Path(device.Name, id), new Published(entry, completed));
        await AddToHistoryAsync(device.Name, published, fresh);
        var listRow = new RowKey(Table.Calibrations, Keys.Text(device.Name), published.Entry.Place);
        await documents.TryAddAsync(listRow, published.Entry);
        return published.Calibration;
    }

    public Task<Calibration> GetAsync(string device, string id) =>
        cache.GetAsync((device, id), () => LoadAsync(device, id));

    /// <summary>The newest calibration, or the newest measured at or before a time.</summary>
    public async Task<Calibration?> FindAsync(string device, DateTimeOffset? at = null) =>
        await EntryAtAsync(device, at) is { } entry ? await GetAsync(device, entry.Id) : null;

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

    private static string Digest(Calibration calibration) => Keys.Digest(Json.Write(calibration));

    private static string Path(string device, string id) => $"calibrations/{Keys.Text(device)}/{id}";

    private static string HistoryPrefix(int qubit) => Keys.Number(qubit) + ".";

    private static void CheckQubits(RegisteredDevice device, Calibration calibration)
    {
        foreach (var qubit in calibration.Qubits)
            device.CheckQubit(qubit.Qubit);
        var couplers = calibration.Couplers ?? [];
        foreach (var qubit in couplers.SelectMany(coupler => coupler.Qubits))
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
        var measured = fresh.Qubits.Select(qubit => qubit.Qubit).ToHashSet();
        var rows = new List<(string Row, Reading Value)>();
        foreach (var qubit in published.Calibration.Qubits.Where(qubit => measured.Contains(qubit.Qubit)))
            rows.Add((HistoryPrefix(qubit.Qubit) + published.Entry.Place, new Reading(fresh.Id!, qubit)));
        return documents.PutManyAsync(Table.QubitHistory, Keys.Text(device), rows);
    }

    private async Task<Calibration> LoadAsync(string device, string id)
    {
        var couldExist = DeviceRegistry.IsName(device) && Keys.IsId(id);
        if (couldExist && await documents.ReadBlobAsync<Published>(Path(device, id)) is { } published)
            return published.Calibration;

        await CheckDeviceExistsAsync(device);
        throw RefusedException.NotFound(
            $"The device {Require.Quote(device)} has no calibration {Require.Quote(id)}. "
                + "List its calibrations to find the id."
        );
    }

    private async Task<CalibrationEntry?> EntryAtAsync(string device, DateTimeOffset? at)
    {
        if (!DeviceRegistry.IsName(device))
            return null;
        var from = at is { } time ? Keys.NewestFirst(time) : "";
        var newest = await documents.ListAsync<CalibrationEntry>(
            Table.Calibrations,
            Keys.Text(device),
            from: from,
            limit: 1
        );
        return newest.SingleOrDefault();
    }

    private sealed record Published(CalibrationEntry Entry, Calibration Calibration);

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
