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
    public async Task<RegisteredDevice> SaveAsync(RegisteredDevice device)
    {
        await deletions.CheckNonePendingAsync(device.Name);
        var now = clock.GetUtcNow();
        var saved = await documents.UpdateAsync<RegisteredDevice>(Key(device.Name), old =>
            device with
            {
                CreatedAt = old?.CreatedAt ?? now,
                UpdatedAt = now,
            }
        );
        return saved!;
    }

    /// <summary>Stores a layout that the backend refreshed, unless the device was redefined meanwhile.</summary>
    public Task KeepLayoutAsync(RegisteredDevice device) =>
        documents.UpdateAsync<RegisteredDevice>(Key(device.Name), stored =>
        {
            var sameDefinition = stored?.UpdatedAt == device.UpdatedAt;
            return sameDefinition && !Stored.Alike(stored, device) ? device : null;
        });

    public async Task<RegisteredDevice?> FindAsync(string name) =>
        IsName(name) ? await documents.GetAsync<RegisteredDevice>(Key(name)) : null;

    public async Task<RegisteredDevice> GetAsync(string name) => await FindAsync(name) ?? throw Unknown(name);

    public async Task<bool> ExistsAsync(string name) => IsName(name) && await documents.ExistsAsync(Key(name));

    /// <summary>Removes the definition alone.</summary>
    public Task RemoveAsync(string name) => documents.DeleteAsync(Key(name));

    public Task<IReadOnlyList<RegisteredDevice>> AllAsync() =>
        documents.ListAsync<RegisteredDevice>(Table.Devices, Keys.All);

    public async Task<Page<RegisteredDevice>> ListAsync(Paging paging)
    {
        var devices = await AllAsync();
        var fromCursor = devices
            .Where(device => string.CompareOrdinal(Place(device), paging.Cursor) >= 0)
            .OrderBy(Place, StringComparer.Ordinal)
            .ToList();
        var next = fromCursor.Count > paging.Limit ? Place(fromCursor[paging.Limit]) : null;
        return new Page<RegisteredDevice>([.. fromCursor.Take(paging.Limit)], next);
    }

    public static RefusedException Unknown(string name) =>
        RefusedException.NotFound(
            $"There is no device {Require.Quote(name)}. Check the name, or add the device first."
        );

    public static bool IsName(string name) =>
        name.Length <= LongestName && !name.Any(char.IsControl) && name.Trim('.', ' ').Length > 0;

    private static RowKey Key(string name) => new(Table.Devices, Keys.All, Keys.Text(name));

    /// <summary>Sorts the newest device first, and serves as a page's cursor.</summary>
    private static string Place(RegisteredDevice device) =>
        $"{Keys.NewestFirst(device.CreatedAt!.Value)}.{Keys.Text(device.Name)}";
}
