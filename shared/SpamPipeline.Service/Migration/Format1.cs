using SpamPipeline.Service.Drift;

namespace SpamPipeline.Service.Migration;

/// <summary>A row of format 1's list of calibrations.</summary>
internal sealed record Format1Entry(
    string Id,
    DateTimeOffset MeasuredAt,
    DateTimeOffset PublishedAt,
    string Digest,
    string? SweepId = null,
    string? RevisedAs = null,
    CalibrationOrigin? Source = null,
    DateTimeOffset? WithdrawnAt = null,
    bool? Withdrawing = null
);

/// <summary>
/// A calibration or a revision. Only the first release's calibrations, and revisions, lack what was measured.
/// </summary>
internal sealed record Format1Calibration(Format1Entry Entry, Calibration Calibration, Calibration? Measured = null);

internal sealed record Format1Chore(string Kind, string Id);

internal sealed record Format1DriftState(
    IReadOnlyList<string> Checked,
    IReadOnlyList<OpenAlert> Open,
    IReadOnlyList<Alert> Outbox,
    string? HistoryBlob = null,
    DateTimeOffset? RecalibratedAt = null
);

internal sealed record Format1DriftHistory(Dictionary<string, Series> Series, Dictionary<PartKey, bool> Working);
