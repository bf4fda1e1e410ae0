using SpamPipeline.Core.Definitions;
using SpamPipeline.Service.Storage;

namespace SpamPipeline.Service.Devices;

/// <summary>The devices that have been added.</summary>
internal sealed class DeviceRegistry(Documents documents, DeviceDeletions deletions, TimeProvider clock)
{
    private const int LongestName = 64;

    public static void CheckName(string name) =>
        Require.That(
            IsName(name),
            $"A device's name has 1 to {LongestName} characters, no control characters, and is not only dots or spaces."
        );

    /// <summary>Stores a definition that has been checked.</summary>
    public async Task<DeviceDefinition> SaveAsync(DeviceDefinition device)
    {
        while (true)
        {
            // A deletion is recorded before it removes the row, so in this order none goes uncounted.
            var old = await documents.GetTaggedAsync<DeviceDefinition>(Key(device.Name));
            var deleted = await deletions.FinishedAsync(device.Name);
            var now = clock.GetUtcNow();
            var saved = device with
            {
                CreatedAt = old?.Value.CreatedAt ?? now,
                UpdatedAt = now,
                Incarnation = old is null ? deleted : old.Value.Incarnation,
            };
            if (await documents.TryPutAsync(Key(device.Name), saved, old?.ETag))
                return saved;
        }
    }

    /// <summary>Stores a layout that the backend refreshed, unless the device was redefined meanwhile.</summary>
    public Task KeepLayoutAsync(DeviceDefinition device) =>
        documents.UpdateAsync<DeviceDefinition>(Key(device.Name), stored =>
        {
            var sameDefinition = (stored?.UpdatedAt, stored?.Incarnation) == (device.UpdatedAt, device.Incarnation);
            return sameDefinition && !Stored.Alike(stored, device) ? device : null;
        });

    public async Task<DeviceDefinition?> FindAsync(string name) =>
        IsName(name) ? await documents.GetAsync<DeviceDefinition>(Key(name)) : null;

    public async Task<DeviceDefinition> GetAsync(string name) => await FindAsync(name) ?? throw Unknown(name);

    /// <summary>False once it is deleted, even if its name is in use again.</summary>
    public async Task<bool> ExistsAsync(DeviceKey device) =>
        await FindAsync(device.Name) is { } found && DeviceKey.Of(found) == device;

    /// <summary>Removes the definition alone, unless the name is another device's by now.</summary>
    public async Task RemoveAsync(DeviceKey device)
    {
        var key = Key(device.Name);
        while (await documents.GetTaggedAsync<DeviceDefinition>(key) is { } row && DeviceKey.Of(row.Value) == device)
            await documents.DeleteAsync(key, row.ETag);
    }

    public Task<IReadOnlyList<DeviceDefinition>> AllAsync() =>
        documents.ListAsync<DeviceDefinition>(Table.Devices, Keys.All);

    public async Task<Page<DeviceDefinition>> ListAsync(Paging paging)
    {
        var devices = await AllAsync();
        var fromCursor = devices
            .Where(device => string.CompareOrdinal(Place(device), paging.Cursor) >= 0)
            .OrderBy(Place, StringComparer.Ordinal)
            .ToList();
        var next = fromCursor.Count > paging.Limit ? Place(fromCursor[paging.Limit]) : null;
        return new Page<DeviceDefinition>([.. fromCursor.Take(paging.Limit)], next);
    }

    public static RefusedException Unknown(string name) =>
        RefusedException.NotFound(
            $"There is no device {Require.Quote(name)}. Check the name, or add the device first."
        );

    public static bool IsName(string name) =>
        name.Length <= LongestName && !name.Any(char.IsControl) && name.Trim('.', ' ').Length > 0;

    private static RowKey Key(string name) => new(Table.Devices, Keys.All, Keys.Text(name));

    /// <summary>Sorts the newest device first, and serves as a page's cursor.</summary>
    private static string Place(DeviceDefinition device) =>
        $"{Keys.NewestFirst(device.CreatedAt!.Value)}.{Keys.Text(device.Name)}";
}
