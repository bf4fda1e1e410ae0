using SpamPipeline.Service.Devices;
using SpamPipeline.Service.Storage;

namespace SpamPipeline.Service.Drift;

/// <summary>A device's alerts, the state of its drift check, and that check's checkpoints.</summary>
internal sealed class AlertStore(Documents documents, DeviceRegistry devices, TimeProvider clock)
{
    public static RowKey StateKey(DeviceKey device) => new(Table.Ledgers, "drift", $"{device}");

    public static string HistoryFolder(DeviceKey device) => $"drift/{device}/";

    public async Task<DriftState> StateAsync(DeviceKey device) =>
        await documents.GetAsync<DriftState>(StateKey(device)) ?? new DriftState();

    public Task<DriftState?> UpdateStateAsync(DeviceKey device, Func<DriftState, DriftState?> change) =>
        documents.UpdateAsync<DriftState>(StateKey(device), state => change(state ?? new DriftState()));

    /// <summary>The history at a checkpoint, or before the first calibration for none.</summary>
    /// <returns>Null if a later check has dropped it.</returns>
    public async Task<DriftHistory?> HistoryAsync(DeviceKey device, Checkpoint? checkpoint)
    {
        if (checkpoint is null)
            return new DriftHistory([], [], []);
        if (await documents.ReadBlobAsync<DriftHistory>(checkpoint.Blob) is { } history)
            return history;

        // A blob that the state still names must exist, so the second read fails if it does not.
        var current = await StateAsync(device);
        return current.Checkpoints.Contains(checkpoint)
            ? await documents.BlobAsync<DriftHistory>(checkpoint.Blob)
            : null;
    }

    public Task DeleteHistoryAsync(Checkpoint checkpoint) => documents.DeleteBlobAsync(checkpoint.Blob);

    /// <returns>The new blob's path.</returns>
    public async Task<string> PutHistoryAsync(DeviceKey device, DriftHistory history)
    {
        var path = $"{HistoryFolder(device)}{Guid.NewGuid():N}";
        await documents.TryCreateBlobAsync(path, history);
        return path;
    }

    public async Task RemoveAllAsync(DeviceKey device)
    {
        await documents.DeleteAsync(StateKey(device));
        await documents.DeletePartitionAsync(Table.Alerts, $"{device}");
        await documents.DeleteBlobsAsync(HistoryFolder(device));
    }

    public Task PutAsync(DeviceKey device, Alert alert) =>
        documents.UpdateAsync<Alert>(AlertKey(device, alert), stored =>
            stored is null ? alert : Replacement(stored, alert)
        );

    /// <summary>
    /// One write, to the alert's own row. The drift state never holds it, so a check that rewrites that cannot lose it.
    /// </summary>
    public async Task<Alert> AcknowledgeAsync(string name, string id)
    {
        var device = DeviceKey.Of(await devices.GetAsync(name));
        var alert = await FindAsync(device, id) ?? throw Unknown(name, id);
        var now = clock.GetUtcNow();
        Alert? Acknowledged(Alert? stored) =>
            stored?.AcknowledgedAt is null ? (stored ?? alert) with { AcknowledgedAt = now } : null;
        return (await documents.UpdateAsync<Alert>(AlertKey(device, alert), Acknowledged))!;
    }

    /// <summary>An alert of the drift state, with the acknowledgement that its row holds.</summary>
    public async Task<Alert> WithAcknowledgementAsync(DeviceKey device, Alert alert)
    {
        var stored = await documents.GetAsync<Alert>(AlertKey(device, alert));
        return alert with { AcknowledgedAt = stored?.AcknowledgedAt };
    }

    public async Task<Page<Alert>> OpenAsync(DeviceKey device, DriftState state)
    {
        var newestFirst = state.Open.Select(entry => entry.Alert).Reverse();
        return new Page<Alert>(
            await Task.WhenAll(newestFirst.Select(alert => WithAcknowledgementAsync(device, alert))),
            null
        );
    }

    public async Task<Page<Alert>> PageAsync(DeviceKey device, Paging paging, AlertStatus? status)
    {
        var page = await documents.PageAsync<Alert>(Table.Alerts, $"{device}", paging);
        return page with { Items = [.. page.Items.Where(alert => status is null || alert.Status == status)] };
    }

    private static RefusedException Unknown(string device, string id) =>
        RefusedException.NotFound(
            $"The device {Require.Quote(device)} has no alert {Require.Quote(id)}. List its alerts to see their ids."
        );

    /// <summary>
    /// A late writer cannot undo a newer change, or lose an alert's recalibration or acknowledgement.
    /// </summary>
    private static Alert? Replacement(Alert stored, Alert alert)
    {
        static (long, AlertStatus) Progress(Alert each) => (each.HistoryVersion ?? 0, each.Status);
        if (Progress(alert).CompareTo(Progress(stored)) < 0)
            return null;

        var isReopened = alert.Status == AlertStatus.Open && alert.RestatedIn != stored.RestatedIn;
        if (isReopened)
            return alert with { AcknowledgedAt = stored.AcknowledgedAt };
        return alert with
        {
            DetectedAt = stored.DetectedAt,
            ResolvedAt = alert.Status == AlertStatus.Open ? null : stored.ResolvedAt ?? alert.ResolvedAt,
            Recalibration = stored.Recalibration ?? alert.Recalibration,
            AcknowledgedAt = stored.AcknowledgedAt,
        };
    }

    private static RowKey AlertKey(DeviceKey device, Alert alert) =>
        new(Table.Alerts, $"{device}", $"{Keys.NewestFirst(alert.MeasuredAt)}.{alert.Id}");

    private async Task<Alert?> FindAsync(DeviceKey device, string id)
    {
        if (Keys.NewestFirstPrefixOf(id) is not { } prefix)
            return null;
        var ofThatSecond = await documents.ListAsync<Alert>(Table.Alerts, $"{device}", prefix);
        if (ofThatSecond.FirstOrDefault(alert => alert.Id == id) is { } stored)
            return stored;

        // One that is still in the outbox has no row yet, and only its delivery knows whether its sweep starts.
        var state = await StateAsync(device);
        var undelivered = state.Open.FirstOrDefault(entry => entry.Alert.Id == id)?.Alert;
        return undelivered is null ? null : undelivered with { Recalibration = null };
    }
}
