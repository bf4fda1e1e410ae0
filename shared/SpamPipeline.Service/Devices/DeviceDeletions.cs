using SpamPipeline.Service.Storage;

namespace SpamPipeline.Service.Devices;

/// <summary>The last deletion of a device of some name.</summary>
/// <param name="Device">The name.</param>
/// <param name="Number">How many deletions that name has had.</param>
/// <param name="BegunAt">When it was asked for.</param>
/// <param name="Finished">Whether nothing is left to remove.</param>
internal sealed record Deletion(string Device, int Number, DateTimeOffset BegunAt, bool Finished = false);

/// <summary>Records deletions, so that one that is interrupted is finished before its name is used again.</summary>
internal sealed class DeviceDeletions(Documents documents, TimeProvider clock)
{
    private const string Partition = "deletions";

    public async Task<Deletion> BeginAsync(string device)
    {
        var begun = await documents.UpdateAsync<Deletion>(Key(device), last =>
            last is { Finished: false } ? null : new Deletion(device, (last?.Number ?? 0) + 1, clock.GetUtcNow())
        );
        return begun!;
    }

    public Task EndAsync(Deletion deletion) =>
        documents.UpdateAsync<Deletion>(Key(deletion.Device), last =>
            last == deletion ? deletion with { Finished = true } : null
        );

    public async Task<Deletion?> PendingAsync(string device) =>
        await LastAsync(device) is { Finished: false } pending ? pending : null;

    public async Task<IEnumerable<Deletion>> AllPendingAsync() =>
        (await documents.ListAsync<Deletion>(Table.Ledgers, Partition)).Where(deletion => !deletion.Finished);

    public async Task<int> CountAsync(string device) => (await LastAsync(device))?.Number ?? 0;

    public async Task CheckNonePendingAsync(string device)
    {
        if (await PendingAsync(device) is null)
            return;
        throw RefusedException.Conflict(
            $"The device {Require.Quote(device)} is still being deleted. Delete it again to finish that, then add it."
        );
    }

    private static RowKey Key(string device) => new(Table.Ledgers, Partition, Keys.Text(device));

    private async Task<Deletion?> LastAsync(string device) =>
        DeviceRegistry.IsName(device) ? await documents.GetAsync<Deletion>(Key(device)) : null;
}
