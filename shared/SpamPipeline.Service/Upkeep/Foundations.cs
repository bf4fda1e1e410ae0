using SpamPipeline.Core.Calibrations;
using SpamPipeline.Service.Calibrations;
using SpamPipeline.Service.Drift;

namespace SpamPipeline.Service.Upkeep;

/// <summary>Finds the calibrations that a device's latest one and its open alerts rest on.</summary>
internal sealed class Foundations(CalibrationShelf shelf, Revisions revisions, AlertStore alerts)
{
    public async Task<List<CalibrationEntry>> OfAsync(string device, List<CalibrationEntry> newestFirst) =>
        [
            .. await SourcesOfLatestAsync(device, newestFirst),
            .. await BehindSetAsideAsync(device, newestFirst),
            .. await BehindAlertsAsync(device, newestFirst),
        ];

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

    /// <summary>
    /// For each value that the latest has set aside, the entry that measured it and the one that contradicted it.
    /// Without them a revision would lose the warning, or bring the value back.
    /// </summary>
    private async Task<List<CalibrationEntry>> BehindSetAsideAsync(string device, List<CalibrationEntry> newestFirst)
    {
        if (newestFirst is not [var latest, ..])
            return [];
        var notes = await SetAsideAsync(device, latest);
        var measurers = notes.Select(each => newestFirst.FindLast(entry => entry.MeasuredAt >= each.Note.MeasuredAt));
        List<CalibrationEntry> behind = [.. measurers.OfType<CalibrationEntry>()];
        foreach (var (entry, before) in newestFirst.Zip(newestFirst.Skip(1)))
        {
            if (notes.Count == 0)
                break;
            var earlierNotes = await SetAsideAsync(device, before);
            if (notes.RemoveWhere(note => !earlierNotes.Contains(note)) > 0)
                behind.Add(entry);
        }

        return behind;
    }

    private async Task<HashSet<(int Qubit, SetAside Note)>> SetAsideAsync(string device, CalibrationEntry entry)
    {
        var known = await shelf.GetAsync(device, entry.CurrentId);
        return [.. known.Qubits.SelectMany(qubit => qubit.SetAside ?? [], (qubit, note) => (qubit.Qubit, note))];
    }

    /// <summary>The entry that raised each open alert, and the one before, which shows what it moved from.</summary>
    private async Task<IEnumerable<CalibrationEntry>> BehindAlertsAsync(
        string device,
        List<CalibrationEntry> newestFirst
    )
    {
        var state = await alerts.StateAsync(device);
        var raisers = state.Open.Select(open => open.Alert.CalibrationId).ToHashSet();
        var places = newestFirst.Index().Where(each => raisers.Contains(each.Item.Id));
        return places.SelectMany(each => newestFirst.Skip(each.Index).Take(2));
    }
}
