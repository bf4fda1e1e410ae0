namespace SpamPipeline.Service.Drift;

/// <summary>Where a device's drift check stands. One write of this row commits a check.</summary>
internal sealed record DriftState
{
    /// <summary>The version of the history that has been checked.</summary>
    public long Version { get; init; }

    /// <summary>The place of the newest entry in that history.</summary>
    public string? Through { get; init; }

    /// <summary>From the oldest.</summary>
    public IReadOnlyList<Checkpoint> Checkpoints { get; init; } = [];

    public IReadOnlyList<OpenAlert> Open { get; init; } = [];

    /// <summary>Changes that may not have been stored and sent yet.</summary>
    public IReadOnlyList<Alert> Outbox { get; init; } = [];

    /// <summary>Alerts that a late change has restated, which are to be stored and are no news to anyone.</summary>
    public IReadOnlyList<Alert> Corrections { get; init; } = [];

    public DateTimeOffset? RecalibratedAt { get; init; }

    /// <summary>Takes delivered alerts out, and notes on the open ones whether their sweeps started.</summary>
    public DriftState AfterDelivering(IReadOnlyList<Alert> delivered)
    {
        static (string, AlertStatus, long?) Edition(Alert alert) => (alert.Id, alert.Status, alert.HistoryVersion);
        var sent = delivered.ToLookup(Edition);
        OpenAlert AsSent(OpenAlert entry) =>
            entry with
            {
                Alert = sent[Edition(entry.Alert)].FirstOrDefault(entry.Alert),
            };

        return this with
        {
            Outbox = [.. Outbox.Where(alert => !sent.Contains(Edition(alert)))],
            Corrections = [.. Corrections.Where(alert => !sent.Contains(Edition(alert)))],
            Open = [.. Open.Select(AsSent)],
        };
    }
}

/// <summary>All that the calibrations up to some entry have led to.</summary>
/// <param name="Series">The readings that drift is judged against.</param>
/// <param name="Working">Whether each qubit and coupler last worked.</param>
/// <param name="Open">The alerts that were open then.</param>
internal sealed record DriftHistory(
    Dictionary<string, Series> Series,
    Dictionary<PartKey, bool> Working,
    IReadOnlyList<OpenAlert> Open
);
