using SpamPipeline.Service.Devices;
using SpamPipeline.Service.Storage;

namespace SpamPipeline.Service.Calibrations;

/// <summary>A device's partition of the history: its head, its entries, and the withdrawn ones once more.</summary>
internal sealed class HistoryRows(Documents documents, DeviceKey device)
{
    private const string Entries = "e.";
    private const string Withdrawals = "w.";

    private readonly string _partition = device.ToString();

    public Task<Tagged<HistoryHead>?> HeadAsync() => documents.GetTaggedAsync<HistoryHead>(Key("head"));

    public Task<bool> TryPutHeadAsync(HistoryHead head, string? etag) => documents.TryPutAsync(Key("head"), head, etag);

    /// <summary>The entries from a place on, going back in time. Most callers want only the first.</summary>
    public async IAsyncEnumerable<HistoryEntry> BackwardAsync(string from)
    {
        const int Growth = 8;
        const int MostAtOnce = 512;
        for (var limit = 1; ; limit = Math.Min(Growth * limit, MostAtOnce))
        {
            var entries = await documents.ListAsync<HistoryEntry>(Table.History, _partition, Entries, from, limit);
            foreach (var entry in entries)
                yield return entry;
            if (entries.Count < limit)
                yield break;
            from = entries[^1].Place + Keys.End;
        }
    }

    public Task<IReadOnlyList<HistoryEntry>> WithdrawnAsync() =>
        documents.ListAsync<HistoryEntry>(Table.History, _partition, Withdrawals);

    /// <summary>Adds an entry unless it is there.</summary>
    /// <returns>The entry as it is stored.</returns>
    public async Task<HistoryEntry> AddAsync(HistoryEntry entry) =>
        (await documents.UpdateAsync<HistoryEntry>(Key(Entries + entry.Place), row => row is null ? entry : null))!;

    /// <summary>Writes a committed change to the rows. Anyone may do so, at any time and more than once.</summary>
    public async Task ApplyAsync(HistoryEntry changed)
    {
        if (changed.Counts)
        {
            await AddAsync(changed);
            return;
        }

        await documents.UpdateAsync<HistoryEntry>(Key(Withdrawals + changed.Place), row =>
            row is null ? changed : null
        );
        await documents.UpdateAsync<HistoryEntry>(Key(Entries + changed.Place), row =>
            row is { Counts: true }
                ? row with
                {
                    WithdrawnIn = changed.WithdrawnIn,
                    WithdrawnAt = changed.WithdrawnAt,
                }
                : null
        );
    }

    /// <summary>Notes a late change on each entry that it is the last for, so that the head can forget it.</summary>
    public async Task SettleAsync(LateChange change, LateChange next)
    {
        bool Lacks(HistoryEntry? entry) => (entry?.RevisedIn ?? entry?.AddedIn) < change.Version;

        var reached = BackwardAsync(next.Place + Keys.End)
            .TakeWhile(entry => !HistoryEntry.IsAfter(change.Place, entry.Place));
        await StoreCalls.ForEachAsync(await reached.Where(Lacks).ToListAsync(), entry =>
            documents.UpdateAsync<HistoryEntry>(Key(Entries + entry.Place), row =>
                Lacks(row) ? row! with { RevisedIn = change.Version } : null
            )
        );
    }

    public Task RemoveAsync(string place) => documents.DeleteAsync(Key(Entries + place));

    public Task RemoveAllAsync() => documents.DeletePartitionAsync(Table.History, _partition);

    private RowKey Key(string row) => new(Table.History, _partition, row);
}
