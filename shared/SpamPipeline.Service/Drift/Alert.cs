using SpamPipeline.Service.Messaging;

namespace SpamPipeline.Service.Drift;

internal enum AlertStatus
{
    Open,
    Resolved,
}

internal enum AlertSeverity
{
    Info,
    Warning,
    Critical,
}

internal enum AlertKind
{
    Step,
    Creep,
    Dead,
    Recovered,
    Device,
    Probe,
}

/// <summary>Something that moved. Its id depends only on the calibration that raised it and on what moved.</summary>
internal sealed record Alert
{
    public required string Id { get; init; }

    public required string Device { get; init; }

    public AlertStatus Status { get; init; }

    public required AlertSeverity Severity { get; init; }

    public required AlertKind Kind { get; init; }

    public required IReadOnlyList<int> Qubits { get; init; }

    public required string Parameter { get; init; }

    public double? Before { get; init; }

    public double? After { get; init; }

    /// <summary>
    /// The most that the move shifts one qubit's Z expectation value, if the earlier value is still used to mitigate.
    /// </summary>
    public double? Bias { get; init; }

    public required string Message { get; init; }

    public required string CalibrationId { get; init; }

    public required DateTimeOffset MeasuredAt { get; init; }

    public required DateTimeOffset DetectedAt { get; init; }

    public DateTimeOffset? ResolvedAt { get; init; }

    /// <summary>Why it was resolved.</summary>
    public string? Resolution { get; init; }

    /// <summary>The sweep that it started, or why it started none.</summary>
    public Recalibration? Recalibration { get; init; }

    /// <summary>When someone first said that they had seen it. It changes neither the status nor any warning.</summary>
    public DateTimeOffset? AcknowledgedAt { get; init; }

    /// <summary>The calibration that resolved it.</summary>
    public string? ResolvedBy { get; init; }

    /// <summary>
    /// The version of the device's history as of which it holds. Of two copies, the higher is the newer.
    /// </summary>
    public long? HistoryVersion { get; init; }

    /// <summary>
    /// The version at which a withdrawal or a late measurement opened it, perhaps not for the first time.
    /// </summary>
    public long? RestatedIn { get; init; }

    /// <summary>Tells its change of status from any other, and is the same when that is sent again.</summary>
    internal string ChangeId =>
        RestatedIn is null ? $"{Id}.{Change}" : FormattableString.Invariant($"{Id}.{Change}.{RestatedIn}");

    private string Change => Status == AlertStatus.Open ? "opened" : "resolved";

    /// <summary>When it got its status.</summary>
    internal DateTimeOffset ChangedAt => ResolvedAt ?? DetectedAt;

    public Envelope ToEvent()
    {
        var cloudEvent = new DriftEvent(ChangeId, Device, Change, Subject: Id, ChangedAt);
        return new Envelope(
            Queues.DriftAlerts,
            cloudEvent.Id,
            Device,
            System.Text.Encoding.UTF8.GetString(cloudEvent.ToJson(this)),
            ContentType: DriftEvent.ContentType
        );
    }
}

internal sealed record Recalibration(string? SweepId = null, string? Refusal = null);
