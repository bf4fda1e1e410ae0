using SpamPipeline.Core.Knowledge;
using SpamPipeline.Service.Storage;

namespace SpamPipeline.Service.Calibrations;

/// <summary>Derives how far each qubit's errors move from the calibrations before one.</summary>
internal sealed class Wanders(CalibrationStore calibrations, Derivations derivations, ImmutableCache cache)
{
    /// <summary>
    /// The history that a calibration learns from: the present one, or for a calibration that has been revised or
    /// withdrawn, that of its own version.
    /// </summary>
    private async Task<Timeline> HistoryOfAsync(Chosen chosen)
    {
        var isCurrent = await calibrations.CurrentIdAsync(chosen) == chosen.Calibration.Id;
        return isCurrent ? chosen.Timeline : chosen.Timeline.AsOf(chosen.Version);
    }

    /// <summary>Makes something of a calibration with its wander, once for each history that it learns from.</summary>
    public async Task<T> UseAsync<T>(Chosen chosen, Func<Calibration, T> make)
        where T : class
    {
        var history = await HistoryOfAsync(chosen);
        var key = (history.Key, chosen.Calibration.Id, history.BasisOf(chosen.Entry));
        return await cache.GetAsync(key, async () =>
            make(Wandering.Learnt(chosen.Calibration, await EarlierAsync(history, chosen.Entry)))
        );
    }

    public Task<Calibration> WithWanderAsync(Chosen chosen) => UseAsync(chosen, learnt => learnt);

    private async Task<List<Calibration>> EarlierAsync(Timeline history, HistoryEntry entry)
    {
        var newestFirst = await history
            .CountingAsync(Keys.NewestFirst(entry.MeasuredAt) + Keys.End)
            .Take(Wandering.Remembered - 1)
            .ToListAsync();
        return await derivations.AlongAsync(history, Enumerable.Reverse(newestFirst)).Reverse().ToListAsync();
    }
}
