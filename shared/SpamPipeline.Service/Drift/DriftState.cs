namespace SpamPipeline.Service.Drift;

/// <summary>Where a device's drift check stands. One write of this row commits a check.</summary>
internal sealed record DriftState
{
    /// <summary>The blob with the histories as of this state.</summary>
    public string? HistoryBlob { get; init; }

    /// <summary>The newest calibrations that have been checked.</summary>
    public IReadOnlyList<string> Checked { get; init; } = [];

    public IReadOnlyList<OpenAlert> Open { get; init; } = [];

    /// <summary>Changes that may not have been stored and sent yet.</summary>
    public IReadOnlyList<Alert> Outbox { get; init; } = [];

    public DateTimeOffset? RecalibratedAt { get; init; }

    /// <summary>Takes delivered alerts out of the outbox, and keeps those that are open as they were sent.</summary>
    public DriftState AfterDelivering(IReadOnlyList<Alert> delivered)
    {
        var sent = delivered.Select(alert => (alert.Id, alert.Status)).ToHashSet();
        var opened = delivered.Where(alert => alert.Status == AlertStatus.Open).ToDictionary(alert => alert.Id);
        OpenAlert AsSent(OpenAlert entry) =>
            entry with
            {
                Alert = opened.GetValueOrDefault(entry.Alert.Id, entry.Alert),
            };
        return this with
        {
            Outbox = [.. Outbox.Where(alert => !sent.Contains((alert.Id, alert.Status)))],
            Open = [.. Open.Select(AsSent)],
        };
    }
}

/// <summary>The readings that drift is judged against, and whether each qubit and coupler last worked.</summary>
internal sealed record DriftHistory(
    Dictionary<string, Series> Series,
    Dictionary<PartKey, bool> Working,
    DateTimeOffset Latest
)
{
    /// <summary>Removes a calibration's readings, those that it carried forward too.</summary>
    public void Remove(Calibration calibration)
    {
        foreach (var signal in Signals.Of(calibration))
            Series.GetValueOrDefault(signal.Key.ToString())?.Remove(signal.Time);
        new ClusterHistory(Series).Remove(calibration);
    }
}
