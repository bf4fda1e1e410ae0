using SpamPipeline.Service.Calibrations;
using SpamPipeline.Service.Devices;
using SpamPipeline.Service.Drift;
using SpamPipeline.Service.Sweeps;

namespace SpamPipeline.Service.Upkeep;

/// <summary>Applies a device's retention setting.</summary>
internal sealed class Pruning(
    CalibrationShelf shelf,
    Revisions revisions,
    QubitHistory history,
    SweepStore sweeps,
    AlertStore alerts,
    Chores chores,
    TimeProvider clock
)
{
    public async Task ApplyAsync(string device, Retention retention)
    {
        // A withdrawal that is under way may yet change what the latest calibration rests on.
        var entries = await shelf.BackwardAsync(device).ToListAsync();
        if (entries.Exists(entry => entry.Withdrawing is true))
            return;

        var now = clock.GetUtcNow();
        var counting = entries.FindAll(entry => entry.CountsAt(now));
        List<CalibrationEntry> needed = [.. await SourcesOfLatestAsync(device, counting), .. await BehindAlertsAsync(device, counting)];
        var lastOfEachPeriod = counting.DistinctBy(entry => retention.PeriodOf(entry.MeasuredAt));
        var old = entries.Where(entry => retention.Thins(entry.MeasuredAt, now));
        foreach (var entry in old.Except(lastOfEachPeriod).Except(needed))
            await ThinAsync(new Chore(ChoreKind.Thin, device, entry.Id, entry));

        var neededSweeps = needed.Select(entry => entry.SweepId).ToHashSet();
        await foreach (var sweep in sweeps.AllAsync(device))
        {
            if (HasExpiredCounts(sweep, retention, now) && !neededSweeps.Contains(sweep.Id))
                await DropCountsAsync(new Chore(ChoreKind.DropCounts, device, sweep.Id));
        }
    }

    public Task ThinAsync(Chore chore) => chores.DoAsync(chore, async () =>
        {
            if (await shelf.CurrentAsync(chore.Device, chore.Entry!) is { } listed)
                await history.RemoveAsync(chore.Device, listed, await shelf.GetAsync(chore.Device, listed.Id));
            await shelf.RemoveAsync(chore.Device, chore.Entry!);
        });

    public Task DropCountsAsync(Chore chore) => chores.DoAsync(chore, () => sweeps.DropCountsAsync(chore.Id));

    /// <summary>A failed sweep keeps its counts: they were paid for, and resuming it may still publish them.</summary>
    private static bool HasExpiredCounts(Sweep sweep, Retention retention, DateTimeOffset now)
    {
        var takenAt = sweep.MeasuredAt > sweep.CreatedAt ? sweep.MeasuredAt.Value : sweep.CreatedAt;
        var isDone = sweep.Finished && sweep.Status != SweepStatus.Failed;
        return isDone && sweep.CountsDroppedAt is null && retention.DropsCounts(takenAt, now);
    }

    /// <summary>The latest of these entries, and each that measured a value which it carries forward.</summary>
    private async Task<List<CalibrationEntry>> SourcesOfLatestAsync(string device, List<CalibrationEntry> newestFirst)
    {
        if (newestFirst is not [var latest, ..])
            return [];
        List<CalibrationEntry> sources = [latest];
        var unexplained = DatedParts.Of(await shelf.GetAsync(device, latest.CurrentId));
        foreach (var entry in newestFirst)
        {
            // No calibration holds a result that is later than itself.
            unexplained.RemoveWhere(part => part.MeasuredAt > entry.MeasuredAt);
            if (unexplained.Count == 0)
                break;
            var measured = DatedParts.Of(await revisions.MeasuredAsync(device, entry));
            if (unexplained.RemoveWhere(measured.Contains) > 0)
                sources.Add(entry);
        }

        return sources;
    }

    /// <summary>The entry that raised each open alert, and the one before, which shows what it moved from.</summary>
    private async Task<IEnumerable<CalibrationEntry>> BehindAlertsAsync(string device, List<CalibrationEntry> newestFirst)
    {
        var state = await alerts.StateAsync(device);
        var raisers = state.Open.Select(open => open.Alert.CalibrationId).ToHashSet();
        var places = newestFirst.Index().Where(each => raisers.Contains(each.Item.Id));
        return places.SelectMany(each => newestFirst.Skip(each.Index).Take(2));
    }
}
