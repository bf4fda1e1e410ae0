using SpamPipeline.Service.Calibrations;
using SpamPipeline.Service.Devices;
using SpamPipeline.Service.Sweeps;

namespace SpamPipeline.Service.Upkeep;

/// <summary>Applies a device's retention setting.</summary>
internal sealed class Pruning(
    CalibrationShelf shelf,
    Foundations foundations,
    QubitHistory history,
    SweepStore sweeps,
    Chores chores,
    TimeProvider clock
)
{
    public async Task ApplyAsync(string device, Retention retention)
    {
        if (retention.KeepsAll)
            return;

        // A withdrawal that is under way may yet change what the latest calibration rests on.
        var entries = await shelf.BackwardAsync(device).ToListAsync();
        if (entries.Exists(entry => entry.Withdrawing is true))
            return;

        var now = clock.GetUtcNow();
        var counting = entries.FindAll(entry => entry.CountsAt(now));
        var needed = await foundations.OfAsync(device, counting);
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
}
