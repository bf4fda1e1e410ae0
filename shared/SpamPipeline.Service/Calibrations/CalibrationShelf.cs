using SpamPipeline.Service.Devices;
using SpamPipeline.Service.Storage;

namespace SpamPipeline.Service.Calibrations;

/// <summary>A calibration as it is stored.</summary>
/// <param name="Entry">Its entry in its device's list.</param>
/// <param name="Calibration">All that was known of the device at its time, when it was published.</param>
/// <param name="Measured">What it added to that. Calibrations stored by the first release lack this.</param>
internal sealed record Published(CalibrationEntry Entry, Calibration Calibration, Calibration? Measured = null);

/// <summary>Where calibrations are kept: an immutable blob for each, and a list of them for each device.</summary>
internal sealed class CalibrationShelf(Documents documents, ImmutableCache cache)
{
    private const int EntriesAtOnce = 100;

    /// <summary>Stores a calibration, and returns what is stored: the first writer of an id wins.</summary>
    public Task<Published> CreateAsync(string device, Published published) =>
        documents.CreateBlobAsync(Path(device, published.Calibration.Id!), published);

    public Task<Published> PublishedAsync(string device, string id) => documents.BlobAsync<Published>(Path(device, id));

    /// <exception cref="RefusedException">There is none with this id.</exception>
    public Task<Calibration> GetAsync(string device, string id) =>
        cache.GetAsync((device, id), () => LoadAsync(device, id));

    /// <summary>Adds an entry, unless it is there already.</summary>
    public Task AddAsync(string device, CalibrationEntry entry) => documents.TryAddAsync(Row(device, entry), entry);

    public Task UpdateAsync(string device, CalibrationEntry entry, Func<CalibrationEntry, CalibrationEntry> change) =>
        documents.UpdateAsync<CalibrationEntry>(Row(device, entry), stored => stored is null ? null : change(stored));

    /// <summary>The newest entry, or the newest measured at or before a time.</summary>
    public async Task<CalibrationEntry?> EntryAtAsync(string device, DateTimeOffset? at)
    {
        if (!DeviceRegistry.IsName(device))
            return null;
        var from = at is { } time ? Keys.NewestFirst(time) : "";
        return (await ListAsync(device, from, limit: 1)).SingleOrDefault();
    }

    /// <summary>The entries from a place on, or from the newest, going back in time.</summary>
    public async IAsyncEnumerable<CalibrationEntry> BackwardAsync(string device, string from = "")
    {
        while (true)
        {
            var entries = await ListAsync(device, from, EntriesAtOnce + 1);
            foreach (var entry in entries.Take(EntriesAtOnce))
                yield return entry;
            if (entries.Count <= EntriesAtOnce)
                yield break;
            from = entries[^1].Place;
        }
    }

    private static string Path(string device, string id) => $"calibrations/{Keys.Text(device)}/{id}";

    private static RowKey Row(string device, CalibrationEntry entry) =>
        new(Table.Calibrations, Keys.Text(device), entry.Place);

    private Task<IReadOnlyList<CalibrationEntry>> ListAsync(string device, string from, int limit) =>
        documents.ListAsync<CalibrationEntry>(Table.Calibrations, Keys.Text(device), from: from, limit: limit);

    private async Task<Calibration> LoadAsync(string device, string id)
    {
        var couldExist = DeviceRegistry.IsName(device) && Keys.IsId(id);
        if (couldExist && await documents.ReadBlobAsync<CalibrationAlone>(Path(device, id)) is { } stored)
            return stored.Calibration;
        throw RefusedException.NotFound(
            $"The device {Require.Quote(device)} has no calibration {Require.Quote(id)}. "
                + "List its calibrations to find the id."
        );
    }

    /// <summary>The part of <see cref="Published"/> that a reader needs.</summary>
    private sealed record CalibrationAlone(Calibration Calibration);
}
