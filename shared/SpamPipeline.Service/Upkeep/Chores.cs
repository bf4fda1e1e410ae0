using SpamPipeline.Service.Calibrations;
using SpamPipeline.Service.Storage;

namespace SpamPipeline.Service.Upkeep;

internal enum ChoreKind
{
    Withdraw,
    Thin,
    DropCounts,
}

/// <summary>Work of several writes, which is safe to do again.</summary>
/// <param name="Kind">What is to be done.</param>
/// <param name="Device">Whose it is.</param>
/// <param name="Id">The id of the calibration or the sweep.</param>
/// <param name="Entry">The calibration's entry, which the work may remove from the list.</param>
internal sealed record Chore(ChoreKind Kind, string Device, string Id, CalibrationEntry? Entry = null);

/// <summary>Lists each chore from before its first write until after its last, for the timer to finish.</summary>
internal sealed class Chores(Documents documents)
{
    private const string Partition = "chores";

    public async Task DoAsync(Chore chore, Func<Task> work)
    {
        await documents.TryAddAsync(Key(chore), chore);
        await work();
        await documents.DeleteAsync(Key(chore));
    }

    public Task<IReadOnlyList<Chore>> PendingAsync() => documents.ListAsync<Chore>(Table.Ledgers, Partition);

    public async Task RemoveAllAsync(string device)
    {
        foreach (var chore in (await PendingAsync()).Where(chore => chore.Device == device))
            await documents.DeleteAsync(Key(chore));
    }

    private static RowKey Key(Chore chore) =>
        new(Table.Ledgers, Partition, $"{Keys.Text(chore.Device)}.{chore.Kind}.{chore.Id}");
}
