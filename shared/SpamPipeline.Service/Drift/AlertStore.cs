using SpamPipeline.Service.Devices;
using SpamPipeline.Service.Storage;

namespace SpamPipeline.Service.Drift;

internal sealed class AlertStore(Documents documents, DeviceRegistry devices, TimeProvider clock)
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
        var path = $"{HistoryFolder(device)}{Guid.NewGuid():N}";
        await documents.TryCreateBlobAsync(path, history);
        return path;
    }

    public async Task RemoveAllAsync(string device)
    {
        await documents.DeleteAsync(StateKey(device));
        await documents.DeletePartitionAsync(Table.Alerts, Keys.Text(device));
        await documents.DeleteBlobsAsync(HistoryFolder(device));
    }

    public Task PutAsync(Alert alert) =>
        documents.UpdateAsync<Alert>(AlertKey(alert), stored => Replacement(stored, alert));

    /// <summary>
    /// One write, to the alert's own row. The drift state never holds it, so a check that rewrites that cannot lose it.
    /// </summary>
    public async Task<Alert> AcknowledgeAsync(string device, string id)
    {
        await devices.GetAsync(device);
        var alert = await FindAsync(device, id) ?? throw Unknown(device, id);
        var now = clock.GetUtcNow();
        Alert? Acknowledged(Alert? stored) =>
            stored?.AcknowledgedAt is null ? (stored ?? alert) with { AcknowledgedAt = now } : null;
        return (await documents.UpdateAsync<Alert>(AlertKey(alert), Acknowledged))!;
    }

    /// <summary>An alert of the drift state, with the acknowledgement that its row holds.</summary>
    public async Task<Alert> WithAcknowledgementAsync(Alert alert)
    {
        var stored = await documents.GetAsync<Alert>(AlertKey(alert));
        return alert with { AcknowledgedAt = stored?.AcknowledgedAt };
    }

    /// <summary>The open alerts come whole, and the rest by the page.</summary>
    public async Task<Page<Alert>> ListAsync(string device, Paging paging, AlertStatus? status)
    {
        await devices.GetAsync(device);
        if (status == AlertStatus.Open)
        {
            var state = await StateAsync(device);
            var newestFirst = state.Open.Select(entry => entry.Alert).Reverse();
            return new Page<Alert>(await Task.WhenAll(newestFirst.Select(WithAcknowledgementAsync)), null);
        }

        var page = await documents.PageAsync<Alert>(Table.Alerts, Keys.Text(device), paging);
        return page with { Items = [.. page.Items.Where(alert => status is null || alert.Status == status)] };
    }

    private async Task<Alert?> FindAsync(string device, string id)
    {
        if (Keys.NewestFirstPrefixOf(id) is not { } prefix)
            return null;
        var ofThatSecond = await documents.ListAsync<Alert>(Table.Alerts, Keys.Text(device), prefix);
        if (ofThatSecond.FirstOrDefault(alert => alert.Id == id) is { } stored)
            return stored;

        // One that is still in the outbox has no row yet, and only its delivery knows whether its sweep starts.
        var state = await StateAsync(device);
        var undelivered = state.Open.FirstOrDefault(entry => entry.Alert.Id == id)?.Alert;
        return undelivered is null ? null : undelivered with { Recalibration = null };
    }

    private static RefusedException Unknown(string device, string id) =>
        RefusedException.NotFound(
            $"The device {Require.Quote(device)} has no alert {Require.Quote(id)}. List its alerts to see their ids."
        );

    /// <summary>A late writer cannot reopen a resolved alert, or lose its recalibration or acknowledgement.</summary>
    private static Alert? Replacement(Alert? stored, Alert alert)
    {
        if (stored?.Status == AlertStatus.Resolved)
            return null;
        return alert with
        {
            Recalibration = stored?.Recalibration ?? alert.Recalibration,
            AcknowledgedAt = stored?.AcknowledgedAt,
        };
    }

    private static RowKey AlertKey(Alert alert) =>
        new(Table.Alerts, Keys.Text(alert.Device), $"{Keys.NewestFirst(alert.MeasuredAt)}.{alert.Id}");

    private static string HistoryFolder(string device) => $"drift/{Keys.Text(device)}/";

    private static RowKey StateKey(string device) => new(Table.Ledgers, "drift", Keys.Text(device));
}
