namespace SpamPipeline.Service.Calibrations;

/// <summary>A calibration as its device's list shows it.</summary>
/// <param name="Id">The calibration's id.</param>
/// <param name="MeasuredAt">What "latest" goes by.</param>
/// <param name="PublishedAt">Breaks ties: of two calibrations measured at one time, the later published wins.</param>
/// <param name="Digest">Identifies what it measured, before anything was carried forward.</param>
/// <param name="SweepId">Its sweep; null for an import.</param>
internal sealed record CalibrationEntry(
    string Id,
    DateTimeOffset MeasuredAt,
    DateTimeOffset PublishedAt,
    string Digest,
    string? SweepId = null
)
{
    /// <summary>
    /// The id of what is known now as of its time, if a late measurement or a withdrawal changed that.
    /// </summary>
    public string? RevisedAs { get; init; }

    public CalibrationOrigin? Source { get; init; }

    public DateTimeOffset? WithdrawnAt { get; init; }

    /// <summary>The id of a withdrawn calibration that it was built on, and its revision is not.</summary>
    public string? RevisedWithout { get; init; }

    public static CalibrationEntry Of(HistoryEntry entry) =>
        new(entry.Id, entry.MeasuredAt, entry.PublishedAt, entry.Digest, entry.SweepId)
        {
            Source = entry.Source,
            WithdrawnAt = entry.WithdrawnAt,
        };
}
