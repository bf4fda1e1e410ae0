using System.Text.Json;
using SpamPipeline.Core.Text;
using SpamPipeline.Service.Calibrations;
using SpamPipeline.Service.Devices;
using SpamPipeline.Service.Drift;
using SpamPipeline.Service.Storage;

namespace SpamPipeline.Service.Migration;

/// <summary>Turns a device's drift state into a checkpoint, or leaves its history to be checked again.</summary>
internal sealed class DriftMigration(Documents documents, DeviceKey device)
{
    /// <param name="oldestFirst">The device's entries.</param>
    /// <param name="isUndisturbed">False if a withdrawal or a crash may have left the wrong alerts open.</param>
    public async Task RunAsync(List<HistoryEntry> oldestFirst, bool isUndisturbed)
    {
        var key = AlertStore.StateKey(device);
        if (await documents.GetTaggedAsync<JsonElement>(key) is not { FormatVersion: 1 } row)
            return;

        var old = row.Value.Deserialize<Format1DriftState>(Json.Options)!;
        var counting = oldestFirst.FindAll(entry => entry.Counts);
        var count = counting.FindLastIndex(entry => old.Checked.Contains(entry.Id)) + 1;
        var through = count == 0 ? null : counting[count - 1].Place;
        var blob = isUndisturbed && through is not null ? await CopyHistoryAsync(old) : null;
        var state = new DriftState
        {
            Through = through,
            Checkpoints = blob is null ? [] : [new Checkpoint(through!, count, HistoryMigration.Revised, blob)],
            Open = old.Open,
            Outbox = old.Outbox,
            RecalibratedAt = old.RecalibratedAt,
        };
        if (await documents.TryPutAsync(key, state, row.ETag) && old.HistoryBlob is { } spare)
            await documents.DeleteBlobAsync(spare);
    }

    private async Task<string?> CopyHistoryAsync(Format1DriftState old)
    {
        if (
            old.HistoryBlob is null
            || await documents.ReadBlobAsync<Format1DriftHistory>(old.HistoryBlob) is not { } history
        )
        {
            return null;
        }

        var path = $"{AlertStore.HistoryFolder(device)}migrated";
        await documents.TryCreateBlobAsync(path, new DriftHistory(history.Series, history.Working, old.Open));
        return path;
    }
}
