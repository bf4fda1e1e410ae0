using SpamPipeline.Core.Definitions;
using SpamPipeline.Service.Devices;
using SpamPipeline.Service.Storage;
using SpamPipeline.Service.Upkeep;

namespace SpamPipeline.Service.Migration;

/// <summary>
/// Brings a store of format 1 to format 2, a device at a time. Every step can be done again, and by several hosts at
/// once. Rewriting the device's own row comes last, so until then the next start does it all again.
/// </summary>
internal sealed class StoreMigration(IStore store, TimeProvider clock) : IMigration
{
    /// <summary>
    /// Removing more than so many old calibrations would hold up the start, and is left to the timer.
    /// </summary>
    private const int MostDroppedAtOnce = 100;

    private readonly Lock _starting = new();
    private Task? _run;

    public Task DoneAsync()
    {
        if (_run is { IsCompletedSuccessfully: true } done)
            return done;
        lock (_starting)
            return _run = _run is { IsFaulted: false, IsCanceled: false } running ? running : RunAsync();
    }

    private static bool IsOld(StoredRow row) => row.Document.AsSpan().StartsWith("""{"formatVersion":1,"""u8);

    /// <summary>Format 1 replaced an IBM machine's lists of faults by IBM's, so all that it has are IBM's.</summary>
    private static DeviceDefinition Upgraded(DeviceDefinition device)
    {
        var faults = Faults.Of(device);
        return device.Backend == BackendNames.Ibm && !faults.IsEmpty ? device with { ReportedFaults = faults } : device;
    }

    private async Task RunAsync()
    {
        var old = (await store.ListAsync(Table.Devices, Keys.All, "", Keys.End, int.MaxValue)).Where(IsOld).ToList();
        if (old.Count == 0)
            return;
        var documents = new Documents(store.ForMigration());
        foreach (var row in old)
            await MigrateAsync(documents, new RowKey(Table.Devices, Keys.All, row.Row));
    }

    private async Task MigrateAsync(Documents documents, RowKey key)
    {
        if (await documents.GetTaggedAsync<DeviceDefinition>(key) is not { FormatVersion: 1 } row)
            return;
        var device = row.Value;
        var sources = await new PlanMigration(documents).RunAsync(DeviceKey.Of(device));
        var history = new HistoryMigration(documents, device, sources, clock.GetUtcNow());
        await history.CopyAsync();

        // Another host may have finished, and dropped some of what this one was copying.
        if ((await documents.GetTaggedAsync<DeviceDefinition>(key))?.ETag != row.ETag)
        {
            await MigrateAsync(documents, key);
            return;
        }

        await history.CommitAsync();
        await new DriftMigration(documents, DeviceKey.Of(device)).RunAsync(history.Entries, history.IsUndisturbed);
        await new Chores(documents).AddAsync(new Chore(ChoreKind.DropFormat1, device.Name));
        if (!await documents.TryPutAsync(key, Upgraded(device), row.ETag))
            await MigrateAsync(documents, key);
        else if (history.Entries.Count <= MostDroppedAtOnce)
            await new Format1Remains(documents).DropAsync(device.Name);
    }
}
