using SpamPipeline.Service.Devices;
using SpamPipeline.Service.Storage;

namespace SpamPipeline.Service.Drift;

/// <summary>Where a device's drift check stands. One write of this row commits a check.</summary>
internal sealed record DriftState
{
    /// <summary>The blob with the histories as of this state.</summary>
    public string? HistoryBlob { get; init; }

    /// <summary>The newest calibrations that have been checked.</summary>
    public IReadOnlyList<string> Checked { get; init; } = [];

    public IReadOnlyList<OpenAlert> Open { get; init; } = [];

    /// <summary>Changes that may not have been stored and sent yet.</summary>
    public IReadOnlyList<Alert> Outbox { get; init; } = [];

    public DateTimeOffset? RecalibratedAt { get; init; }
}

/// <summary>The readings that drift is judged against, and whether each qubit and coupler last worked.</summary>
internal sealed record DriftHistory(
    Dictionary<string, Series> Series,
    Dictionary<string, bool> Working,
    DateTimeOffset Latest
);

internal sealed class AlertStore(Documents documents, DeviceRegistry devices)
{
    public async Task<DriftState> StateAsync(string device) =>
        await documents.GetAsync<DriftState>(StateKey(device)) ?? new DriftState();

    public Task<DriftState?> UpdateStateAsync(string device, Func<DriftState, DriftState?> change) =>
        documents.UpdateAsync<DriftState>(StateKey(device), state => change(state ?? new DriftState()));

    /// <returns>Null if a later check has replaced it.</returns>
    public async Task<DriftHistory?> HistoryAsync(string device, DriftState state) =>
        state.HistoryBlob is not { } path
            ? new DriftHistory([], [], default)
            : await documents.ReadBlobAsync<DriftHistory>(path)
                ?? (
                    (await StateAsync(device)).HistoryBlob == path
                        ? await documents.BlobAsync<DriftHistory>(path)
                        : null
                );

    public Task DeleteHistoryAsync(string? path) => path is null ? Task.CompletedTask : documents.DeleteBlobAsync(path);

    /// <returns>The new blob's path.</returns>
    public async Task<string> PutHistoryAsync(string device, DriftHistory history)
    {
        var path = $"drift/{Keys.Text(device)}/{Guid.NewGuid():N}";
        await documents.TryCreateBlobAsync(path, history);
        return path;
    }

    /// <summary>A late writer cannot reopen a resolved alert, or lose its recalibration.</summary>
    public Task PutAsync(Alert alert) =>
        documents.UpdateAsync<Alert>(
            new RowKey(Table.Alerts, Keys.Text(alert.Device), $"{Keys.NewestFirst(alert.MeasuredAt)}.{alert.Id}"),
            stored =>
                stored?.Status == AlertStatus.Resolved
                    ? null
                    : alert with
                    {
                        Recalibration = stored?.Recalibration ?? alert.Recalibration,
                    }
        );

    /// <summary>The open alerts come whole, and the rest by the page.</summary>
    public async Task<Page<Alert>> ListAsync(string device, Paging paging, AlertStatus? status)
    {
        await devices.GetAsync(device);
        if (status == AlertStatus.Open)
            return new Page<Alert>([.. (await StateAsync(device)).Open.Select(entry => entry.Alert).Reverse()], null);
        var page = await documents.PageAsync<Alert>(Table.Alerts, Keys.Text(device), paging);
        return page with { Items = [.. page.Items.Where(alert => status is null || alert.Status == status)] };
    }

    private static RowKey StateKey(string device) => new(Table.Ledgers, "drift", Keys.Text(device));
}
