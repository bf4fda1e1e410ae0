using SpamPipeline.Service.Storage;

namespace SpamPipeline.Service.Devices;

/// <summary>The last deletion of a device of some name.</summary>
/// <param name="Device">The name.</param>
/// <param name="Number">How many deletions that name has had.</param>
/// <param name="BegunAt">When it was asked for.</param>
/// <param name="Finished">Whether nothing is left to remove.</param>
internal sealed record Deletion(string Device, int Number, DateTimeOffset BegunAt, bool Finished = false)
{
    /// <summary>That of the device that is deleted.</summary>
    public int? Incarnation { get; init; }

    internal DeviceKey Key => new(Device, Incarnation);
}

/// <summary>Records deletions, so that one that is interrupted is finished before its name is used again.</summary>
internal sealed class DeviceDeletions(Documents documents, TimeProvider clock)
{
    private const string Partition = "deletions";

    /// <param name="device">The device.</param>
    /// <param name="seen">
    /// The last deletion before it was read. If another has begun since, that one is returned.
    /// </param>
    public async Task<Deletion> BeginAsync(DeviceKey device, Deletion? seen)
    {
        var next = new Deletion(device.Name, (seen?.Number ?? 0) + 1, clock.GetUtcNow())
        {
            Incarnation = device.Incarnation,
        };
        return (await documents.UpdateAsync<Deletion>(Key(device.Name), last => last == seen ? next : null))!;
    }

    public Task EndAsync(Deletion deletion) =>
        documents.UpdateAsync<Deletion>(Key(deletion.Device), last =>
            last == deletion ? deletion with { Finished = true } : null
        );

    public Task<IReadOnlyList<Deletion>> AllAsync() => documents.ListAsync<Deletion>(Table.Ledgers, Partition);

    public async Task<Deletion?> LastAsync(string device) =>
        DeviceRegistry.IsName(device) ? await documents.GetAsync<Deletion>(Key(device)) : null;

    /// <summary>How many devices of a name have been deleted; null if none.</summary>
    /// <exception cref="RefusedException">One is still being deleted.</exception>
    public async Task<int?> FinishedAsync(string device)
    {
        var last = await LastAsync(device);
        if (last is not { Finished: false })
            return last?.Number;
        throw RefusedException.Conflict(
            $"The device {Require.Quote(device)} is still being deleted. Delete it again to finish that, then add it."
        );
    }

    private static RowKey Key(string device) => new(Table.Ledgers, Partition, Keys.Text(device));
}
