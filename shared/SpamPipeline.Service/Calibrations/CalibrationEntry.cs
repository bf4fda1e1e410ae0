using SpamPipeline.Service.Storage;

namespace SpamPipeline.Service.Calibrations;

/// <summary>A calibration's entry in its device's list.</summary>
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
    /// Set when an older measurement arrived after it: the id of the calibration that holds both. The calibration
    /// itself never changes.
    /// </summary>
    public string? RevisedAs { get; init; }

    /// <summary>Where it came from. Earlier releases did not record this.</summary>
    public CalibrationOrigin? Source { get; init; }

    /// <summary>The id of what is known of the device as of this entry.</summary>
    internal string CurrentId => RevisedAs ?? Id;

    internal string Place => $"{Keys.NewestFirst(MeasuredAt)}.{Keys.NewestFirst(PublishedAt)}.{Id}";
}
