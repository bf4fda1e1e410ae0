using System.Text.Json;
using System.Text.Json.Nodes;
using SpamPipeline.Core.Knowledge;
using SpamPipeline.Core.Text;
using SpamPipeline.Service.Backends;
using SpamPipeline.Service.Devices;
using SpamPipeline.Service.Storage;

namespace SpamPipeline.Service.Calibrations;

/// <summary>A calibration's entry in its device's list.</summary>
/// <param name="Id">The calibration's id.</param>
/// <param name="MeasuredAt">What "latest" goes by.</param>
/// <param name="PublishedAt">Breaks ties: of two calibrations measured at one time, the later published wins.</param>
/// <param name="Digest">Identifies what it measured, before anything was carried forward.</param>
/// <param name="SweepId">Its sweep; null for an import.</param>
internal sealed record CalibrationEntry(
    string Id,
    DateTimeOffset MeasuredAt,
    DateTimeOffset PublishedAt,
    string Digest,
    string? SweepId = null
)
{
    internal string Place => $"{Keys.NewestFirst(MeasuredAt)}.{Keys.NewestFirst(PublishedAt)}.{Id}";
}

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
        foreach (
            var qubit in imported
                .Qubits.Select(qubit => qubit.Qubit)
                .Concat((imported.Couplers ?? []).SelectMany(coupler => coupler.Qubits))
        )
        {
            device.CheckQubit(qubit);
        }

        var measuredAt = imported.MeasuredAt ?? clock.GetUtcNow();
        var fresh = imported with { Id = null, Device = null, SweepId = null, MeasuredAt = measuredAt };
        var digest = Digest(fresh);
        var before = await EntryAtAsync(deviceName, measuredAt);
        return before?.Digest == digest
            ? await GetAsync(deviceName, before.Id)
            : await PublishAsync(
                device,
                fresh with
                {
                    Id = Keys.Id(measuredAt, $"{deviceName}/{digest}/{before?.Id}"),
                }
            );
    }

    /// <summary>
    /// Completes a calibration from the one before it and publishes it. The list's row is written last, so a reader
    /// sees all of it or none. Publishing an id again finishes what the first attempt began.
    /// </summary>
    public async Task<Calibration> PublishAsync(RegisteredDevice device, Calibration fresh)
    {
        var (id, measuredAt, partition) = (fresh.Id!, fresh.MeasuredAt!.Value, Keys.Text(device.Name));
        var before = await EntryAtAsync(device.Name, measuredAt);
        var earlier = before is null ? null : await GetAsync(device.Name, before.Id);
        var publishedAt =
            clock.GetUtcNow() is var now && before?.PublishedAt >= now ? before.PublishedAt.AddTicks(1) : now;
        var (entry, calibration) = await documents.CreateBlobAsync(
            Path(device.Name, id),
            new Published(
                new CalibrationEntry(id, measuredAt, publishedAt, Digest(fresh with { Id = null }), fresh.SweepId),
                CarryForward.Onto(fresh with { Device = device.Name }, earlier, device.QubitCount)
            )
        );

        var measured = fresh.Qubits.Select(qubit => qubit.Qubit).ToHashSet();
        await documents.PutManyAsync(
            Table.QubitHistory,
            partition,
            calibration
                .Qubits.Where(qubit => measured.Contains(qubit.Qubit))
                .Select(qubit => (HistoryPrefix(qubit.Qubit) + entry.Place, new Reading(id, qubit)))
        );
        await documents.TryAddAsync(new RowKey(Table.Calibrations, partition, entry.Place), entry);
        return calibration;
    }

    public Task<Calibration> GetAsync(string device, string id) => cache.GetAsync($"{device}\n{id}", async () =>
        {
            if (
                DeviceRegistry.IsName(device)
                && Keys.IsId(id)
                && await documents.ReadBlobAsync<Published>(Path(device, id)) is { } published
            )
            {
                return published.Calibration;
            }

            await devices.GetAsync(device);
            throw RefusedException.NotFound(
                $"The device {Require.Quote(device)} has no calibration {Require.Quote(id)}. List its calibrations to find the id."
            );
        });

    /// <summary>The newest calibration, or the newest measured at or before a time.</summary>
    public async Task<Calibration?> FindAsync(string device, DateTimeOffset? at = null) =>
        await EntryAtAsync(device, at) is { } entry ? await GetAsync(device, entry.Id) : null;

    public async Task<Calibration> LatestAsync(string device, DateTimeOffset? at = null)
    {
        if (await FindAsync(device, at) is { } found)
            return found;
        await devices.GetAsync(device);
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
        await devices.GetAsync(device);
        return await documents.PageAsync<CalibrationEntry>(Table.Calibrations, Keys.Text(device), paging);
    }

    /// <summary>A qubit's entry, with a calibrationId, from each calibration that measured it.</summary>
    public async Task<Page<JsonObject>> HistoryAsync(string device, int qubit, Paging paging)
    {
        (await devices.GetAsync(device)).CheckQubit(qubit);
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

    private async Task<CalibrationEntry?> EntryAtAsync(string device, DateTimeOffset? at) =>
        !DeviceRegistry.IsName(device)
            ? null
            : (
                await documents.ListAsync<CalibrationEntry>(
                    Table.Calibrations,
                    Keys.Text(device),
                    from: at is { } time ? Keys.NewestFirst(time) : "",
                    limit: 1
                )
            ).SingleOrDefault();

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
