using SpamPipeline.Service.Storage;

namespace SpamPipeline.Service.Drift;

/// <summary>
/// Works out what must be said and stored, so that a device's alerts are those that a replay has found.
/// </summary>
/// <param name="told">The alerts that were last said to be open.</param>
/// <param name="version">The version of the history that was replayed.</param>
/// <param name="now">The time of the check.</param>
internal sealed class Reconciliation(IReadOnlyList<OpenAlert> told, long version, DateTimeOffset now)
{
    private readonly Dictionary<string, Alert> _told = told.ToDictionary(open => open.Alert.Id, open => open.Alert);

    /// <summary>The changes of status to announce, in order.</summary>
    public List<Alert> News { get; } = [];

    /// <summary>
    /// What is only to be stored: past alerts among late calibrations, and new figures for open ones.
    /// </summary>
    public List<Alert> Corrections { get; } = [];

    /// <param name="replay">The replay, at the end of the history.</param>
    /// <param name="newIds">The calibrations that are later than all that were checked before.</param>
    /// <param name="withdrawnIds">Those that were withdrawn since.</param>
    public void Run(DriftReplay replay, HashSet<string> newIds, IReadOnlyList<string> withdrawnIds)
    {
        var resolved = replay.Changes.Where(alert => alert.Status == AlertStatus.Resolved);
        var outcomes = resolved.Concat(replay.History.Open.Select(open => open.Alert)).ToList();
        foreach (var unfounded in _told.Values.ExceptBy(outcomes.Select(alert => alert.Id), alert => alert.Id))
            Retract(unfounded, withdrawnIds);
        foreach (var outcome in outcomes.Where(alert => !newIds.Contains(alert.CalibrationId)))
            Restate(outcome);
        News.AddRange(replay.Changes.Where(alert => newIds.Contains(alert.CalibrationId)).Select(Stamped));
    }

    /// <summary>The replay's open alerts, each as it was last said or stored.</summary>
    public List<OpenAlert> AsTold(IEnumerable<OpenAlert> open)
    {
        var editions = _told.Values.Concat(News).Concat(Corrections).ToLookup(alert => alert.Id);
        return [.. open.Select(entry => entry with { Alert = editions[entry.Alert.Id].Last() })];
    }

    private Alert Stamped(Alert alert) => alert with { HistoryVersion = version };

    private void Retract(Alert alert, IReadOnlyList<string> withdrawnIds)
    {
        var cause = withdrawnIds.Contains(alert.CalibrationId)
            ? alert.CalibrationId
            : withdrawnIds.ElementAtOrDefault(0);
        var resolution = cause is null
            ? "A late measurement has changed what it was judged against."
            : $"The calibration {cause} was withdrawn.";
        News.Add(Stamped(alert) with { Status = AlertStatus.Resolved, ResolvedAt = now, Resolution = resolution });
    }

    private void Restate(Alert found)
    {
        if (!_told.TryGetValue(found.Id, out var said))
        {
            if (found.Status == AlertStatus.Open)
                News.Add(Stamped(found) with { DetectedAt = now, RestatedIn = version });
            else
                Corrections.Add(Stamped(found));
            return;
        }

        var same = found with
        {
            DetectedAt = said.DetectedAt,
            Recalibration = said.Recalibration,
            RestatedIn = said.RestatedIn,
            HistoryVersion = said.HistoryVersion,
        };
        if (found.Status == AlertStatus.Resolved)
            News.Add(Stamped(same));
        else if (!Stored.Alike(same, said))
            Corrections.Add(Stamped(same));
    }
}
