using SpamPipeline.Service.Calibrations;
using SpamPipeline.Service.Devices;

namespace SpamPipeline.Service.Drift;

/// <summary>Replays a history from the last checkpoint that still holds, and commits what that finds.</summary>
internal sealed class DriftCheck(Derivations derivations, AlertStore alerts, DigestOutbox digests, TimeProvider clock)
{
    /// <returns>Null if another check got there first.</returns>
    public async Task<DriftState?> TryRunAsync(Timeline timeline)
    {
        var before = await alerts.StateAsync(timeline.Key);
        if (before.Version >= timeline.Version)
            return before;

        var checkpoints = before.Checkpoints.ToList();
        while (checkpoints is [.., var last] && !await last.HoldsAsync(timeline))
            checkpoints.Remove(last);
        var start = checkpoints.LastOrDefault();
        if (await alerts.HistoryAsync(timeline.Key, start) is not { } history)
            return null;

        var now = clock.GetUtcNow();
        var due = await timeline
            .CountingAsync()
            .TakeWhile(entry => start is null || entry.IsAfter(start.Place))
            .Reverse()
            .ToListAsync();
        var replay = new DriftReplay(timeline, derivations, history, now);
        await ReplayAsync(timeline, replay, due, checkpoints);

        var isRewound = start?.Place != before.Through;
        var newIds = due.Where(entry => before.Through is null || entry.IsAfter(before.Through))
            .Select(entry => entry.Id);
        var changes = new Reconciliation(before.Open, timeline.Version, now);
        changes.Run(replay, [.. newIds], isRewound ? await RetractDigestsAsync(timeline, before) : []);
        var recalibratedAt = Recalibrations.Note(changes.News, timeline.Device.Drift, before.RecalibratedAt, now);
        var after = new DriftState
        {
            Version = timeline.Version,
            Through = checkpoints.LastOrDefault()?.Place,
            Checkpoints = checkpoints,
            Open = changes.AsTold(replay.History.Open),
            Outbox = changes.News,
            Corrections = changes.Corrections,
            RecalibratedAt = recalibratedAt,
        };
        return await TryCommitAsync(timeline.Key, before, after);
    }

    /// <summary>
    /// Leaves in the list the checkpoints that are worth keeping, of which the last is the newest entry's.
    /// </summary>
    private async Task ReplayAsync(
        Timeline timeline,
        DriftReplay replay,
        List<HistoryEntry> due,
        List<Checkpoint> checkpoints
    )
    {
        var done = checkpoints.LastOrDefault()?.Count ?? 0;
        var length = done + due.Count;
        checkpoints.RemoveAll(checkpoint => !Checkpoint.IsKept(checkpoint.Count, length));
        await foreach (var (index, known) in derivations.AlongAsync(timeline, due).Index())
        {
            await replay.CheckAsync(due[index], known);
            var count = done + index + 1;
            if (!Checkpoint.IsKept(count, length))
                continue;
            var blob = await alerts.PutHistoryAsync(timeline.Key, replay.History);
            checkpoints.Add(new Checkpoint(due[index].Place, count, timeline.Version, blob));
        }
    }

    /// <returns>The calibrations that were withdrawn since the last check.</returns>
    private async Task<List<string>> RetractDigestsAsync(Timeline timeline, DriftState before)
    {
        var withdrawn = (await timeline.WithdrawnAsync()).FindAll(entry => entry.WithdrawnIn > before.Version);
        foreach (var entry in withdrawn)
            await digests.RetractAsync(timeline.Device.Name, entry.Id);
        return withdrawn.ConvertAll(entry => entry.Id);
    }

    private async Task<DriftState?> TryCommitAsync(DeviceKey device, DriftState before, DriftState after)
    {
        DriftState? UnlessOvertaken(DriftState current) =>
            current.Version == before.Version
                ? after with
                {
                    Outbox = [.. current.Outbox, .. after.Outbox],
                    Corrections = [.. current.Corrections, .. after.Corrections],
                }
                : null;

        // Whoever won, a checkpoint that the stored state lacks is of no more use.
        var stored = await alerts.UpdateStateAsync(device, UnlessOvertaken) ?? new DriftState();
        foreach (var spare in before.Checkpoints.Union(after.Checkpoints).Except(stored.Checkpoints))
            await alerts.DeleteHistoryAsync(spare);
        return stored.Version >= after.Version ? stored : null;
    }
}
