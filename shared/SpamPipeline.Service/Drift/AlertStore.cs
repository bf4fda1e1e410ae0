using SpamPipeline.Service.Devices;
using SpamPipeline.Service.Storage;

namespace SpamPipeline.Service.Drift;

internal sealed class AlertStore(Documents documents, DeviceRegistry devices)
{
    public async Task<DriftState> StateAsync(string device) =>
        await documents.GetAsync<DriftState>(StateKey(device)) ?? new DriftState();

    public Task<DriftState?> UpdateStateAsync(string device, Func<DriftState, DriftState?> change) =>
        documents.UpdateAsync<DriftState>(StateKey(device), state => change(state ?? new DriftState()));

    /// <returns>Null if a later check has replaced it.</returns>
    public async Task<DriftHistory?> HistoryAsync(string device, DriftState state)
    {
        if (state.HistoryBlob is not { } path)
            return new DriftHistory([], [], default);
        if (await documents.ReadBlobAsync<DriftHistory>(path) is { } history)
            return history;

        // A blob that the state still names must exist, so the second read fails if it does not.
        var current = await StateAsync(device);
        return current.HistoryBlob == path ? await documents.BlobAsync<DriftHistory>(path) : null;
    }

    public Task DeleteHistoryAsync(string? path) => path is null ? Task.CompletedTask : documents.DeleteBlobAsync(path);

    /// <returns>The new blob's path.</returns>
    public async Task<string> PutHistoryAsync(string device, DriftHistory history)
    {
        var path = $"drift/{Keys.Text(device)}/{Guid.NewGuid():N}";
        await documents.TryCreateBlobAsync(path, history);
        return path;
    }

    public Task PutAsync(Alert alert) =>
        documents.UpdateAsync<Alert>(AlertKey(alert), stored => Replacement(stored, alert));

    /// <summary>The open alerts come whole, and the rest by the page.</summary>
    public async Task<Page<Alert>> ListAsync(string device, Paging paging, AlertStatus? status)
    {
        await devices.GetAsync(device);
        if (status == AlertStatus.Open)
        {
            var state = await StateAsync(device);
            var newestFirst = state.Open.Select(entry => entry.Alert).Reverse();
            return new Page<Alert>([.. newestFirst], null);
        }

        var page = await documents.PageAsync<Alert>(Table.Alerts, Keys.Text(device), paging);
        return page with { Items = [.. page.Items.Where(alert => status is null || alert.Status == status)] };
    }

    /// <summary>A late writer cannot reopen a resolved alert, or lose its recalibration.</summary>
    private static Alert? Replacement(Alert? stored, Alert alert)
    {
        if (stored?.Status == AlertStatus.Resolved)
            return null;
        return alert with { Recalibration = stored?.Recalibration ?? alert.Recalibration };
    }

    private static RowKey AlertKey(Alert alert) =>
        new(Table.Alerts, Keys.Text(alert.Device), $"{Keys.NewestFirst(alert.MeasuredAt)}.{alert.Id}");

    private static RowKey StateKey(string device) => new(Table.Ledgers, "drift", Keys.Text(device));
}
