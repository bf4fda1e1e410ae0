using SpamPipeline.Service.Storage;

namespace SpamPipeline.Service.Drift;

/// <summary>Corrects a device's open alerts when a calibration stops counting.</summary>
internal sealed class Retraction(IEnumerable<OpenAlert> open, string calibrationId, string why, DateTimeOffset now)
{
    public List<OpenAlert> Open { get; } = [.. open];

    public List<Alert> Changes { get; } = [];

    public void ResolveItsOwn() => Resolve(entry => entry.Alert.CalibrationId == calibrationId);

    /// <summary>Resolves the later alerts that it provoked, and opens those that it hid.</summary>
    /// <param name="laterIds">The calibrations after it.</param>
    /// <param name="replayed">The alerts that are open when those are checked again without it.</param>
    public void Reconcile(HashSet<string> laterIds, IEnumerable<OpenAlert> replayed)
    {
        bool IsLater(OpenAlert entry) => laterIds.Contains(entry.Alert.CalibrationId);
        var warranted = replayed.Where(IsLater).ToList();
        Resolve(entry => IsLater(entry) && !warranted.Exists(other => Overlap(entry, other)));
        foreach (var hidden in warranted.FindAll(entry => !Open.Exists(other => Overlap(entry, other))))
        {
            // Its usual id may be that of an alert which was resolved, and that cannot open again.
            var id = Keys.Id(hidden.Alert.MeasuredAt, $"{hidden.Alert.Id}/without/{calibrationId}");
            var alert = hidden.Alert with { Id = id };
            Open.Add(hidden with { Alert = alert });
            Changes.Add(alert);
        }
    }

    private static bool Overlap(OpenAlert first, OpenAlert second) =>
        first.Watches.Any(watch => second.Watches.Any(other => other.Covers == watch.Covers));

    private void Resolve(Predicate<OpenAlert> isUnfounded)
    {
        var resolution = $"The calibration {calibrationId} {why}.";
        foreach (var entry in Open.FindAll(isUnfounded))
            Changes.Add(entry.Alert with { Status = AlertStatus.Resolved, ResolvedAt = now, Resolution = resolution });
        Open.RemoveAll(isUnfounded);
    }
}
