using SpamPipeline.Core.Definitions;
using SpamPipeline.Service.Calibrations;
using SpamPipeline.Service.Devices;
using SpamPipeline.Service.Storage;
using SpamPipeline.Service.Sweeps;

namespace SpamPipeline.Service.Upkeep;

/// <summary>Applies a device's retention setting.</summary>
internal sealed class Pruning(
    Documents documents,
    Foundations foundations,
    SweepStore sweeps,
    Chores chores,
    TimeProvider clock
)
{
    public async Task ApplyAsync(DeviceDefinition device, Retention retention)
    {
        if (retention.KeepsAll)
            return;

        var timeline = await Timeline.OpenAsync(documents, device);
        var entries = await timeline.BackwardAsync().ToListAsync();
        var now = clock.GetUtcNow();
        var counting = entries.FindAll(entry => entry.Counts);
        var needed = await foundations.OfAsync(timeline, counting);

        var lastOfEachPeriod = counting.DistinctBy(entry => retention.PeriodOf(entry.MeasuredAt));
        var old = entries.Where(entry => retention.Thins(entry.MeasuredAt, now));
        var spare = old.Except(lastOfEachPeriod).Except(needed).ToList();

        // A change meanwhile may have altered what the latest calibration rests on. The next run sees it.
        if (spare.Count > 0 && !await timeline.TryReleaseLastAsync())
            return;
        foreach (var entry in spare)
            await ThinAsync(new Chore(ChoreKind.Thin, device.Name, entry.Id, entry.Place, device.Incarnation));

        var neededSweeps = needed.Select(entry => entry.SweepId).ToHashSet();
        await foreach (var sweep in sweeps.AllAsync(timeline.Key))
        {
            if (HasExpiredCounts(sweep, retention, now) && !neededSweeps.Contains(sweep.Id))
                await DropCountsAsync(new Chore(ChoreKind.DropCounts, device.Name, sweep.Id));
        }
    }

    public Task ThinAsync(Chore chore) => chores.DoAsync(chore, async () =>
        {
            var device = new DeviceKey(chore.Device, chore.Incarnation);
            await new HistoryRows(documents, device).RemoveAsync(chore.Place!);
            await new CalibrationShelf(documents, device).RemoveAsync(chore.Id);
        });

    public Task DropCountsAsync(Chore chore) => chores.DoAsync(chore, () => sweeps.DropCountsAsync(chore.Id));

    /// <summary>A failed sweep keeps its counts: they were paid for, and resuming it may still publish them.</summary>
    private static bool HasExpiredCounts(Sweep sweep, Retention retention, DateTimeOffset now)
    {
        var takenAt = sweep.MeasuredAt > sweep.CreatedAt ? sweep.MeasuredAt.Value : sweep.CreatedAt;
        var isDone = sweep.Finished && sweep.Status != SweepStatus.Failed;
        return isDone && sweep.CountsDroppedAt is null && retention.DropsCounts(takenAt, now);
    }
}
