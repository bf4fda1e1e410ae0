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
    public async Task<Calibration> GetAsync(string device, string id) => (await ShelvedAsync(device, id)).Calibration;

    /// <summary>The entry of a calibration or of a revision, as it is now.</summary>
    /// <exception cref="RefusedException">There is none, though this process may still have it cached.</exception>
    public async Task<CalibrationEntry> EntryOfAsync(string device, string id)
    {
        if (await ListedAsync(device, id) is { } listed)
            return listed;

        // One that was thinned and imported again has its old id, and a new place in the list.
        cache.Forget<Shelved>((device, id));
        return await ListedAsync(device, id) ?? throw Unknown(device, id);
    }

    /// <summary>An entry as it is now; null if it is not listed.</summary>
    public Task<CalibrationEntry?> CurrentAsync(string device, CalibrationEntry entry) =>
        documents.GetAsync<CalibrationEntry>(Row(device, entry));

    /// <summary>Adds an entry, unless it is there already.</summary>
    public Task AddAsync(string device, CalibrationEntry entry) => documents.TryAddAsync(Row(device, entry), entry);

    public Task UpdateAsync(string device, CalibrationEntry entry, Func<CalibrationEntry, CalibrationEntry> change) =>
        documents.UpdateAsync<CalibrationEntry>(Row(device, entry), stored => stored is null ? null : change(stored));

    /// <summary>The newest entry that is not withdrawn, of those measured at or before a time.</summary>
    public Task<CalibrationEntry?> EntryAtAsync(string device, DateTimeOffset at) =>
        FirstAsync(device, Keys.NewestFirst(at), entry => !entry.IsWithdrawn);

    /// <summary>The newest entry that counts now.</summary>
    public Task<CalibrationEntry?> LatestAsync(string device, DateTimeOffset now) =>
        FirstAsync(device, from: "", entry => entry.CountsAt(now));

    /// <summary>The entries after another, from the newest.</summary>
    public async Task<List<CalibrationEntry>> AfterAsync(string device, CalibrationEntry earlier) =>
        await BackwardAsync(device).TakeWhile(entry => entry.IsAfter(earlier)).ToListAsync();

    /// <summary>The entries that were measured at exactly this time, withdrawn or not.</summary>
    public Task<IReadOnlyList<CalibrationEntry>> MeasuredAtAsync(string device, DateTimeOffset time) =>
        documents.ListAsync<CalibrationEntry>(Table.Calibrations, Keys.Text(device), Keys.NewestFirst(time));

    /// <summary>Removes an entry, and then its revisions and its calibration.</summary>
    public async Task RemoveAsync(string device, CalibrationEntry entry)
    {
        await documents.DeleteAsync(Row(device, entry));
        foreach (var path in await documents.ListBlobsAsync(Path(device, Keys.IdStart(entry.MeasuredAt))))
        {
            var sameSecond = await documents.ReadBlobAsync<Shelved>(path);
            if (sameSecond?.Entry.Id == entry.Id)
                await documents.DeleteBlobAsync(path);
        }

        await documents.DeleteBlobAsync(Path(device, entry.Id));
    }

    public async Task RemoveAllAsync(string device)
    {
        await documents.DeletePartitionAsync(Table.Calibrations, Keys.Text(device));
        await documents.DeleteBlobsAsync(Path(device, id: ""));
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

    private static RefusedException Unknown(string device, string id) =>
        RefusedException.NotFound(
            $"The device {Require.Quote(device)} has no calibration {Require.Quote(id)}. "
                + "List its calibrations to find the id."
        );

    private static string Path(string device, string id) => $"calibrations/{Keys.Text(device)}/{id}";

    private static RowKey Row(string device, CalibrationEntry entry) =>
        new(Table.Calibrations, Keys.Text(device), entry.Place);

    private Task<IReadOnlyList<CalibrationEntry>> ListAsync(string device, string from, int limit) =>
        documents.ListAsync<CalibrationEntry>(Table.Calibrations, Keys.Text(device), from: from, limit: limit);

    /// <summary>The first entry is nearly always the one, so it is asked for alone.</summary>
    private async Task<CalibrationEntry?> FirstAsync(string device, string from, Func<CalibrationEntry, bool> fits)
    {
        if (!DeviceRegistry.IsName(device) || await ListAsync(device, from, limit: 1) is not [var first])
            return null;
        return fits(first) ? first : await BackwardAsync(device, from).FirstOrDefaultAsync(fits);
    }

    private async Task<CalibrationEntry?> ListedAsync(string device, string id) =>
        await CurrentAsync(device, (await ShelvedAsync(device, id)).Entry);

    private Task<Shelved> ShelvedAsync(string device, string id) =>
        cache.GetAsync((device, id), () => LoadAsync(device, id));

    private async Task<Shelved> LoadAsync(string device, string id)
    {
        var couldExist = DeviceRegistry.IsName(device) && Keys.IsId(id);
        var stored = couldExist ? await documents.ReadBlobAsync<Shelved>(Path(device, id)) : null;
        return stored ?? throw Unknown(device, id);
    }

    /// <summary>The part of <see cref="Published"/> that a reader needs.</summary>
    private sealed record Shelved(CalibrationEntry Entry, Calibration Calibration);
}
