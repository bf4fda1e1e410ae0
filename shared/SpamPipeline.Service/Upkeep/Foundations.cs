using SpamPipeline.Core.Calibrations;
using SpamPipeline.Core.Knowledge;
using SpamPipeline.Service.Calibrations;
using SpamPipeline.Service.Drift;

namespace SpamPipeline.Service.Upkeep;

/// <summary>Finds the calibrations that a device's latest one and its open alerts rest on.</summary>
internal sealed class Foundations(Derivations derivations, DriftMonitor drift)
{
    public async Task<List<HistoryEntry>> OfAsync(Timeline timeline, List<HistoryEntry> newestFirst) =>
        [
            .. await SourcesOfLatestAsync(timeline, newestFirst),
            .. await BehindSetAsideAsync(timeline, newestFirst),
            .. await BehindAlertsAsync(timeline, newestFirst),
        ];

    private static HashSet<(string What, DateTimeOffset? MeasuredAt)> PartsOf(Calibration calibration) =>
        [.. MeasuredPart.In(calibration).Select(part => part.Identity)];

    /// <summary>The latest of these entries, and each that measured a value which it carries forward.</summary>
    private async Task<List<HistoryEntry>> SourcesOfLatestAsync(Timeline timeline, List<HistoryEntry> newestFirst)
    {
        if (newestFirst is not [var latest, ..])
            return [];
        List<HistoryEntry> sources = [latest];
        var unexplained = PartsOf(await derivations.ForReplyAsync(timeline, latest));
        foreach (var entry in newestFirst)
        {
            // No calibration holds a result that is later than itself.
            unexplained.RemoveWhere(part => part.MeasuredAt > entry.MeasuredAt);
            if (unexplained.Count == 0)
                break;
            var measured = PartsOf(CarryForward.AsMeasured(await derivations.MeasuredAsync(timeline, entry)));
            if (unexplained.RemoveWhere(measured.Contains) > 0)
                sources.Add(entry);
        }

        return sources;
    }

    /// <summary>
    /// For each value that the latest has set aside, the entry that measured it and the one that contradicted it.
    /// Without them a revision would lose the warning, or bring the value back.
    /// </summary>
    private async Task<List<HistoryEntry>> BehindSetAsideAsync(Timeline timeline, List<HistoryEntry> newestFirst)
    {
        if (newestFirst is not [var latest, ..])
            return [];
        var notes = await SetAsideAsync(timeline, latest);
        var measurers = notes.Select(each => newestFirst.FindLast(entry => entry.MeasuredAt >= each.Note.MeasuredAt));
        List<HistoryEntry> behind = [.. measurers.OfType<HistoryEntry>()];
        foreach (var (entry, before) in newestFirst.Zip(newestFirst.Skip(1)))
        {
            if (notes.Count == 0)
                break;
            var earlierNotes = await SetAsideAsync(timeline, before);
            if (notes.RemoveWhere(note => !earlierNotes.Contains(note)) > 0)
                behind.Add(entry);
        }

        return behind;
    }

    private async Task<HashSet<(int Qubit, SetAside Note)>> SetAsideAsync(Timeline timeline, HistoryEntry entry)
    {
        var known = await derivations.KnownAsync(timeline, entry);
        return [.. known.Qubits.SelectMany(qubit => qubit.SetAside ?? [], (qubit, note) => (qubit.Qubit, note))];
    }

    /// <summary>The entry that raised each open alert, and the one before, which shows what it moved from.</summary>
    private async Task<IEnumerable<HistoryEntry>> BehindAlertsAsync(Timeline timeline, List<HistoryEntry> newestFirst)
    {
        var state = await drift.CaughtUpAsync(timeline);
        var raisers = state.Open.Select(open => open.Alert.CalibrationId).ToHashSet();
        var places = newestFirst.Index().Where(each => raisers.Contains(each.Item.Id));
        return places.SelectMany(each => newestFirst.Skip(each.Index).Take(2));
    }
}
