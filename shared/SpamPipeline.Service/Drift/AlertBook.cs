using SpamPipeline.Core.Definitions;
using SpamPipeline.Service.Storage;

namespace SpamPipeline.Service.Drift;

/// <summary>Opens and resolves a device's alerts on the evidence of one calibration.</summary>
internal sealed class AlertBook(IEnumerable<OpenAlert> open, Calibration calibration, DateTimeOffset now)
{
    public List<OpenAlert> Open { get; } = [.. open];

    /// <summary>The alerts that opened or resolved, in order.</summary>
    public List<Alert> Changes { get; } = [];

    public IEnumerable<Watch> Watches => Open.SelectMany(entry => entry.Watches);

    public void CheckReadings(List<Finding> findings) => new ReadingAlerts(this, calibration, findings).Check();

    /// <summary>Takes which parts worked in the calibration before, and returns the same of this one.</summary>
    public Dictionary<PartKey, bool> CheckDeaths(IReadOnlyDictionary<PartKey, bool> worked, Faults excluded) =>
        new DeathAlerts(this, calibration).Check(worked, excluded);

    public void CheckProbes(IReadOnlyDictionary<int, double> infidelities, double threshold) =>
        new ProbeAlerts(this, calibration, threshold).Check(infidelities);

    /// <summary>An alert from this calibration, which is not in the book yet.</summary>
    public Alert Draft(
        AlertKind kind,
        AlertSeverity severity,
        IEnumerable<Part> parts,
        string parameter,
        string message
    )
    {
        var qubits = parts.SelectMany(part => part.Qubits).ToList();
        var measuredAt = calibration.MeasuredAt!.Value;
        var identity = $"{calibration.Device}/{calibration.Id}/{kind}/{parameter}/{string.Join(',', qubits)}";
        return new Alert
        {
            Id = Keys.Id(measuredAt, identity),
            Device = calibration.Device!,
            Kind = kind,
            Severity = severity,
            Qubits = [.. qubits.Distinct().Order()],
            Parameter = parameter,
            Message = message,
            CalibrationId = calibration.Id!,
            MeasuredAt = measuredAt,
            DetectedAt = now,
        };
    }

    /// <summary>Opens an alert, which takes over whatever its watches cover from earlier alerts.</summary>
    public void Raise(Alert alert, List<Watch> watches)
    {
        var covered = watches.Select(watch => watch.Covers).ToHashSet();
        Follow(watch => covered.Contains(watch.Covers) ? null : watch, $"The alert {alert.Id} takes its place.");
        Open.Add(new OpenAlert(alert, watches));
        Changes.Add(alert);
    }

    public void RecordResolved(Alert alert, string resolution) =>
        Changes.Add(
            alert with
            {
                Status = AlertStatus.Resolved,
                ResolvedAt = now,
                Resolution = resolution,
                ResolvedBy = calibration.Id,
            }
        );

    /// <summary>
    /// Updates every watch, or drops it for null. An alert is resolved when none is left, or when all have settled.
    /// </summary>
    public void Follow(Func<Watch, Watch?> update, string resolution = "It is back near its earlier value.")
    {
        for (var index = Open.Count - 1; index >= 0; index--)
        {
            var entry = Open[index];
            var remaining = entry.Watches.Select(update).OfType<Watch>().ToList();
            if (remaining.Count == 0)
                Resolve(index, resolution);
            else if (remaining.TrueForAll(watch => watch.HasSettled()))
                Resolve(index, $"It has held its new level for {Watch.SettledAfter} readings.");
            else
                Open[index] = entry with { Watches = remaining };
        }
    }

    private void Resolve(int index, string resolution)
    {
        RecordResolved(Open[index].Alert, resolution);
        Open.RemoveAt(index);
    }
}
