using System.Security.Cryptography;
using System.Text;
using SpamPipeline.Core.Knowledge;
using SpamPipeline.Core.Text;
using SpamPipeline.Service.Devices;
using SpamPipeline.Service.Storage;

namespace SpamPipeline.Service.Calibrations;

/// <summary>
/// Derives what is known at an entry from the measurements up to it. It starts from the nearest entry before for which
/// that is at hand, so it does any work only after a late change.
/// </summary>
internal sealed class Derivations(Documents documents, DeviceRegistry devices, KnownCache cache)
{
    private const int EntriesAtOnce = 32;

    /// <summary>One entry in about so many keeps a waypoint when it is derived.</summary>
    private const int WaypointSpacing = 32;

    private readonly SingleFlight<Known> _keeping = new();

    public static string DigestOf(Calibration known) => Keys.Digest(Json.Write(known with { Id = null }));

    /// <summary>
    /// What is known at an entry, for a reply. Its snapshot is stored, so its id keeps these numbers.
    /// </summary>
    public async Task<Calibration> ForReplyAsync(Timeline timeline, HistoryEntry entry)
    {
        var version = timeline.BasisOf(entry);
        if (cache.Find(timeline.Key, entry.Id, version) is { IsKept: true } kept)
            return kept.Calibration;
        return (
            await _keeping.RunAsync((timeline.Key, entry.Id, version), () => KeepAsync(timeline, entry))
        ).Calibration;
    }

    public async Task<Calibration> KnownAsync(Timeline timeline, HistoryEntry entry) =>
        (await FoldAsync(timeline, [entry]).SingleAsync()).Calibration;

    /// <summary>What is known at each of some entries that count and follow one another, from the oldest.</summary>
    public IAsyncEnumerable<Calibration> AlongAsync(Timeline timeline, IEnumerable<HistoryEntry> oldestFirst) =>
        FoldAsync(timeline, oldestFirst).Select(known => known.Calibration);

    /// <summary>What is known at the entries that are wanted, of some that count and follow one another.</summary>
    /// <returns>By the entries' ids.</returns>
    public async Task<Dictionary<string, Calibration>> AmongAsync(
        Timeline timeline,
        IEnumerable<HistoryEntry> newestFirst,
        Func<HistoryEntry, bool> isWanted
    )
    {
        List<List<HistoryEntry>> runs =
        [
            [],
        ];
        foreach (var entry in newestFirst.Reverse())
        {
            if (isWanted(entry))
                runs[^1].Add(entry);
            else if (runs[^1].Count > 0)
                runs.Add([]);
        }

        var known = await StoreCalls.ForEachAsync(runs, run => AlongAsync(timeline, run).ToListAsync().AsTask());
        var entries = runs.SelectMany(run => run).Select(entry => entry.Id);
        return entries.Zip(known.SelectMany(run => run)).ToDictionary();
    }

    /// <exception cref="RefusedException">The device has been deleted meanwhile.</exception>
    public async Task<Calibration> MeasuredAsync(Timeline timeline, HistoryEntry entry)
    {
        if (await ShelfOf(timeline).MeasuredAsync(entry.Id) is { } measured)
            return measured;
        if (!await devices.ExistsAsync(timeline.Key))
            throw DeviceRegistry.Unknown(timeline.Device.Name);
        throw new InvalidDataException($"The store has lost the calibration {entry.Id}.");
    }

    private static bool IsAsPublished(Timeline timeline, HistoryEntry entry) =>
        timeline.BasisOf(entry) == entry.AddedIn;

    private static bool HasWaypoint(HistoryEntry entry) =>
        SHA256.HashData(Encoding.UTF8.GetBytes(entry.Id))[0] % WaypointSpacing == 0;

    /// <summary>
    /// A store that cannot be written loses nothing by it: a revision's id says how to derive it again.
    /// </summary>
    private static async Task IfWritableAsync(Func<Task> write)
    {
        try
        {
            await write();
        }
        catch (StoreException)
        {
            // Health checks and real writes report it.
        }
    }

    private CalibrationShelf ShelfOf(Timeline timeline) => new(documents, timeline.Key);

    private async Task<Known> KeepAsync(Timeline timeline, HistoryEntry entry)
    {
        var known = await FoldAsync(timeline, [entry]).SingleAsync();
        if (known.IsKept)
            return known;

        var version = timeline.BasisOf(entry);
        var kept = known.Calibration;
        await IfWritableAsync(async () =>
            kept = await ShelfOf(timeline).AddSnapshotAsync(entry.Id, CalibrationShelf.NameOf(version), kept)
        );
        return cache.Add(timeline.Key, entry.Id, version, new Known(kept, IsKept: true));
    }

    private async IAsyncEnumerable<Known> FoldAsync(Timeline timeline, IEnumerable<HistoryEntry> oldestFirst)
    {
        Known? known = null;
        foreach (var together in oldestFirst.Chunk(EntriesAtOnce))
        {
            var read = await Task.WhenAll(together.Select(entry => ReadAsync(timeline, entry)));
            foreach (var (entry, (atHand, measured)) in together.Zip(read))
            {
                known = atHand
                    ?? await DeriveAsync(timeline, entry, measured!, known ?? await BeforeAsync(timeline, entry));
                yield return known;
            }
        }
    }

    /// <summary>What is known at an entry if that is at hand, and else what it measured.</summary>
    private async Task<(Known? AtHand, Calibration? Measured)> ReadAsync(Timeline timeline, HistoryEntry entry) =>
        await FindAsync(timeline, entry) is { } known ? (known, null) : (null, await MeasuredAsync(timeline, entry));

    private async Task<Known?> FindAsync(Timeline timeline, HistoryEntry entry)
    {
        var version = timeline.BasisOf(entry);
        if (cache.Find(timeline.Key, entry.Id, version) is { } cached)
            return cached;

        var shelf = ShelfOf(timeline);
        if (await shelf.SnapshotAsync(entry.Id, CalibrationShelf.NameOf(version)) is { } snapshot)
            return cache.Add(timeline.Key, entry.Id, version, new Known(snapshot, IsKept: true));
        var waypoint = HasWaypoint(entry) ? await shelf.WaypointAsync(entry.Id) : null;
        return waypoint?.Version == version
            ? cache.Add(timeline.Key, entry.Id, version, new Known(waypoint.Known, IsKept: false))
            : null;
    }

    /// <summary>What is known at the entry before this one; null if there is none.</summary>
    private async Task<Known?> BeforeAsync(Timeline timeline, HistoryEntry entry)
    {
        var path = new Stack<HistoryEntry>();
        await foreach (var earlier in timeline.CountingBeforeAsync(entry.Place))
        {
            path.Push(earlier);
            var isCached = cache.Find(timeline.Key, earlier.Id, timeline.BasisOf(earlier)) is not null;
            var isWorthARead = path.Count == 1 || IsAsPublished(timeline, earlier) || HasWaypoint(earlier);
            if (isCached || (isWorthARead && await FindAsync(timeline, earlier) is not null))
                break;
        }

        return await FoldAsync(timeline, path).LastOrDefaultAsync();
    }

    private async Task<Known> DeriveAsync(Timeline timeline, HistoryEntry entry, Calibration measured, Known? before)
    {
        var version = timeline.BasisOf(entry);
        var derived = CarryForward.Onto(measured, before?.Calibration, entry.QubitCount);
        var isUnchanged = IsAsPublished(timeline, entry) || DigestOf(derived) == entry.KnownDigest;
        var named = derived with { Id = isUnchanged ? entry.Id : new RevisionId(entry.Id, version).ToString() };
        if (timeline.IsCurrent && HasWaypoint(entry))
            await IfWritableAsync(() => ShelfOf(timeline).PutWaypointAsync(entry.Id, new Waypoint(version, named)));
        return cache.Add(timeline.Key, entry.Id, version, new Known(named, IsKept: false));
    }
}
