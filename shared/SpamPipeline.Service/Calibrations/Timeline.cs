using SpamPipeline.Core.Definitions;
using SpamPipeline.Service.Devices;
using SpamPipeline.Service.Storage;

namespace SpamPipeline.Service.Calibrations;

/// <summary>A device's history as of one version. Whatever is changed meanwhile, it shows the same entries.</summary>
internal sealed class Timeline
{
    /// <summary>More would make every read slower.</summary>
    private const int MostLateChanges = 16;

    private readonly HistoryRows _rows;
    private readonly HistoryHead _head;
    private readonly string? _etag;

    private Timeline(DeviceDefinition device, HistoryRows rows, HistoryHead head, string? etag, long version)
    {
        Device = device;
        Version = version;
        _rows = rows;
        _head = head;
        _etag = etag;
    }

    public DeviceDefinition Device { get; }

    public DeviceKey Key => DeviceKey.Of(Device);

    public long Version { get; }

    public bool IsCurrent => Version == _head.Version;

    public static async Task<Timeline> OpenAsync(Documents documents, DeviceDefinition device)
    {
        var rows = new HistoryRows(documents, DeviceKey.Of(device));
        var stored = await rows.HeadAsync();
        var head = stored?.Value ?? HistoryHead.Empty;
        return new Timeline(device, rows, head, stored?.ETag, head.Version);
    }

    /// <summary>The same history at an earlier version.</summary>
    public Timeline AsOf(long version) => new(Device, _rows, _head, _etag, version);

    /// <summary>A version since which nothing has changed at or before an entry.</summary>
    public long BasisOf(HistoryEntry entry) => Math.Min(Version, _head.BasisOf(entry));

    /// <summary>The entries from a place on, or from the newest, going back in time. Some may be withdrawn.</summary>
    public IAsyncEnumerable<HistoryEntry> BackwardAsync(string from = "") =>
        WithLastChangeAsync(from).Where(entry => entry.AddedIn <= Version).Select(AsOfVersion);

    public IAsyncEnumerable<HistoryEntry> CountingAsync(string from = "") =>
        BackwardAsync(from).Where(entry => entry.Counts);

    public IAsyncEnumerable<HistoryEntry> CountingBeforeAsync(string place) => CountingAsync(place + Keys.End);

    /// <summary>The newest entry that counts, of those measured at or before a time if one is given.</summary>
    public ValueTask<HistoryEntry?> LatestAsync(DateTimeOffset? at = null) =>
        CountingAsync(at is { } time ? Keys.NewestFirst(time) : "").FirstOrDefaultAsync();

    /// <summary>The entries that were measured at exactly this time, withdrawn or not.</summary>
    public IAsyncEnumerable<HistoryEntry> MeasuredAtAsync(DateTimeOffset time) =>
        BackwardAsync(Keys.NewestFirst(time)).TakeWhile(entry => entry.MeasuredAt == time);

    public ValueTask<HistoryEntry?> FindAsync(string id, DateTimeOffset measuredAt) =>
        MeasuredAtAsync(measuredAt).FirstOrDefaultAsync(entry => entry.Id == id);

    /// <summary>From the newest, with those that were thinned since.</summary>
    public async Task<List<HistoryEntry>> WithdrawnAsync()
    {
        HistoryEntry[] last = _head.Last is { Counts: false } withdrawn ? [withdrawn] : [];
        var all = (await _rows.WithdrawnAsync()).UnionBy(last, entry => entry.Id);
        return
        [
            .. all.Where(entry => entry.WithdrawnIn <= Version).OrderBy(entry => entry.Place, StringComparer.Ordinal),
        ];
    }

    /// <summary>
    /// Adds or withdraws an entry, as the next version. The write of the head alone decides whether it does.
    /// </summary>
    /// <returns>False if another change came first.</returns>
    public async Task<bool> TryCommitAsync(HistoryEntry changed)
    {
        if (_head.Last is { } last)
            await _rows.ApplyAsync(last);

        var isLate = !changed.Counts || (await LatestAsync())?.IsAfter(changed.Place) is true;
        var head = _head.After(changed, isLate);
        if (head.Late.Count > MostLateChanges)
        {
            await _rows.SettleAsync(head.Late[0], head.Late[1]);
            head = head with { Late = [.. head.Late.Skip(1)] };
        }

        if (!await _rows.TryPutHeadAsync(head, _etag))
            return false;
        await _rows.ApplyAsync(changed);
        return true;
    }

    /// <summary>Takes the last entry out of the head, which would bring it back if its row were removed.</summary>
    /// <returns>False if another change came first.</returns>
    public async Task<bool> TryReleaseLastAsync()
    {
        if (_head.Last is { } last)
            await _rows.ApplyAsync(last);
        return await _rows.TryPutHeadAsync(_head with { Version = Version + 1, Last = null }, _etag);
    }

    private HistoryEntry AsOfVersion(HistoryEntry entry) =>
        entry.WithdrawnIn > Version ? entry with { WithdrawnIn = null, WithdrawnAt = null } : entry;

    private async IAsyncEnumerable<HistoryEntry> WithLastChangeAsync(string from)
    {
        var last = _head.Last?.IsAfter(from) is false ? _head.Last : null;
        await foreach (var row in _rows.BackwardAsync(from))
        {
            if (last is null || row.IsAfter(last.Place))
            {
                yield return row;
                continue;
            }

            // The last change's row is here, or belongs before this one. It may still lack its withdrawal.
            yield return last;
            if (row.Id != last.Id)
                yield return row;
            last = null;
        }

        if (last is not null)
            yield return last;
    }
}
