using SpamPipeline.Service.Storage;

namespace SpamPipeline.Service.Upkeep;

internal enum ChoreKind
{
    Thin,
    DropCounts,
    DropFormat1,
}

/// <summary>Work of several writes, which is safe to do again.</summary>
/// <param name="Kind">What is to be done.</param>
/// <param name="Device">Whose it is.</param>
/// <param name="Id">The id of the calibration or the sweep.</param>
/// <param name="Place">The calibration's place in the history.</param>
/// <param name="Incarnation">That of the device.</param>
internal sealed record Chore(
    ChoreKind Kind,
    string Device,
    string Id = "",
    string? Place = null,
    int? Incarnation = null
);

/// <summary>Lists each chore from before its first write until after its last, for the timer to finish.</summary>
internal sealed class Chores(Documents documents)
{
    public const string Partition = "chores";

    public static string PrefixOf(string device) => $"{Keys.Text(device)}.";

    public Task AddAsync(Chore chore) => documents.TryAddAsync(Key(chore), chore);

    public async Task DoAsync(Chore chore, Func<Task> work)
    {
        await AddAsync(chore);
        await work();
        await documents.DeleteAsync(Key(chore));
    }

    public Task<IReadOnlyList<Chore>> PendingAsync() => documents.ListAsync<Chore>(Table.Ledgers, Partition);

    public Task RemoveAllAsync(string device) =>
        documents.DeletePartitionAsync(Table.Ledgers, Partition, PrefixOf(device));

    private static RowKey Key(Chore chore) =>
        new(Table.Ledgers, Partition, $"{PrefixOf(chore.Device)}{chore.Kind}.{chore.Id}");
}
