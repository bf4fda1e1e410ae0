using SpamPipeline.Core.Definitions;
using SpamPipeline.Core.Knowledge;
using SpamPipeline.Core.Text;
using SpamPipeline.Service.Devices;
using SpamPipeline.Service.Storage;

namespace SpamPipeline.Service.Calibrations;

/// <summary>
/// Changes a device's history. Its blobs come first, and one write then commits the change or does not.
/// </summary>
internal sealed class Publisher(
    Documents documents,
    DeviceRegistry devices,
    Derivations derivations,
    KnownCache cache,
    TimeProvider clock
)
{
    /// <summary>The same for the same measurements, whoever names them as their source.</summary>
    public static string DigestOf(Calibration fresh) =>
        Keys.Digest(Json.Write(fresh with { Id = null, Source = null }));

    /// <summary>Publishes measurements under their id, unless that has been done.</summary>
    /// <param name="device">The device as it was when they were checked against it.</param>
    /// <param name="fresh">The measurements.</param>
    /// <param name="findCopy">Finds an entry that makes these needless.</param>
    /// <returns>What was known with them, when they or their copy were published.</returns>
    /// <exception cref="RefusedException">The device has been deleted.</exception>
    public async Task<Calibration> PublishAsync(
        DeviceDefinition device,
        Calibration fresh,
        Func<Timeline, Task<HistoryEntry?>>? findCopy = null
    )
    {
        var shelf = new CalibrationShelf(documents, DeviceKey.Of(device));
        long? lostVersion = null;
        while (true)
        {
            var timeline = await OpenAsync(device);
            var published = await timeline.FindAsync(fresh.Id!, fresh.MeasuredAt!.Value);

            // Another change took that version, so nobody can publish this snapshot any more.
            if (lostVersion is { } lost && published?.AddedIn != lost)
                await shelf.RemoveSnapshotAsync(fresh.Id!, CalibrationShelf.NameOf(lost));

            published ??= findCopy is null ? null : await findCopy(timeline);
            if (published is not null)
                return await derivations.ForReplyAsync(timeline.AsOf(published.AddedIn), published);
            if (await TryAddAsync(timeline, shelf, fresh) is { } known)
                return known;
            lostVersion = timeline.Version + 1;
        }
    }

    /// <summary>Withdraws an entry, unless that has been done.</summary>
    public async Task WithdrawAsync(DeviceDefinition device, HistoryEntry entry)
    {
        while (true)
        {
            var timeline = await OpenAsync(device);
            if (await timeline.FindAsync(entry.Id, entry.MeasuredAt) is not { Counts: true } counting)
                return;
            var withdrawn = counting with { WithdrawnIn = timeline.Version + 1, WithdrawnAt = clock.GetUtcNow() };
            if (await timeline.TryCommitAsync(withdrawn))
                return;
        }
    }

    /// <summary>Removes a deleted device's whole history.</summary>
    public async Task RemoveAllAsync(DeviceKey device)
    {
        await new HistoryRows(documents, device).RemoveAllAsync();
        await new CalibrationShelf(documents, device).RemoveAllAsync();
    }

    private async Task<Timeline> OpenAsync(DeviceDefinition device)
    {
        var timeline = await Timeline.OpenAsync(documents, device);
        await CheckStillExistsAsync(timeline.Key);
        return timeline;
    }

    /// <summary>What was written for a device during its deletion is seen by nobody, and is cleared away.</summary>
    private async Task CheckStillExistsAsync(DeviceKey device)
    {
        if (await devices.ExistsAsync(device))
            return;
        await RemoveAllAsync(device);
        throw RefusedException.NotFound(
            $"The device {Require.Quote(device.Name)} was deleted meanwhile, so nothing was stored."
        );
    }

    /// <returns>Null if another change came first.</returns>
    private async Task<Calibration?> TryAddAsync(Timeline timeline, CalibrationShelf shelf, Calibration fresh)
    {
        var device = timeline.Device;
        var measured = fresh with { Device = device.Name };
        var before = await timeline.LatestAsync(measured.MeasuredAt);
        var earlier = before is null ? null : await derivations.KnownAsync(timeline, before);
        var known = CarryForward.Onto(measured, earlier, device.QubitCount);
        var entry = new HistoryEntry
        {
            Id = measured.Id!,
            MeasuredAt = measured.MeasuredAt!.Value,
            PublishedAt = PublicationTime(before),
            Digest = DigestOf(fresh),
            KnownDigest = Derivations.DigestOf(known),
            QubitCount = device.QubitCount,
            Measures = HistoryEntry.BitsOf(measured),
            AddedIn = timeline.Version + 1,
            SweepId = measured.SweepId,
            Source = measured.Source,
        };

        await shelf.AddMeasuredAsync(measured);
        known = await shelf.AddSnapshotAsync(entry.Id, CalibrationShelf.NameOf(entry.AddedIn), known);
        if (!await timeline.TryCommitAsync(entry))
            return null;
        await CheckStillExistsAsync(timeline.Key);
        return cache.Add(timeline.Key, entry.Id, entry.AddedIn, new Known(known, IsKept: true)).Calibration;
    }

    /// <summary>Now, but always after the calibration before it, even if hosts' clocks differ.</summary>
    private DateTimeOffset PublicationTime(HistoryEntry? before)
    {
        var now = clock.GetUtcNow();
        return before?.PublishedAt >= now ? before.PublishedAt.AddTicks(1) : now;
    }
}
