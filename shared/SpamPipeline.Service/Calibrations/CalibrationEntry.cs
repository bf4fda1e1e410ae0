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
    /// Set when an older measurement arrived or was withdrawn after it: the id of what is known now. The
    /// calibration itself never changes.
    /// </summary>
    public string? RevisedAs { get; init; }

    /// <summary>Where it came from. Earlier releases did not record this.</summary>
    public CalibrationOrigin? Source { get; init; }

    /// <summary>When its withdrawal was complete.</summary>
    public DateTimeOffset? WithdrawnAt { get; init; }

    /// <summary>Set while its values are being taken out of the calibrations after it.</summary>
    public bool? Withdrawing { get; init; }

    /// <summary>The id of a withdrawn calibration whose values it carried forward, and its revision does not.</summary>
    public string? RevisedWithout { get; init; }

    internal bool IsWithdrawn => WithdrawnAt is not null || Withdrawing is true;

    /// <summary>The id of what is known of the device as of this entry.</summary>
    internal string CurrentId => RevisedAs ?? Id;

    internal string Place => $"{Keys.NewestFirst(MeasuredAt)}.{Keys.NewestFirst(PublishedAt)}.{Id}";

    /// <summary>Whether it was dated further ahead than clocks differ, and its time has not come.</summary>
    internal bool IsPremature(DateTimeOffset now)
    {
        var wasTooFarAhead = FutureDates.IsTooFar(MeasuredAt, PublishedAt) || FutureDates.IsTooFar(MeasuredAt, now);
        return wasTooFarAhead && MeasuredAt > now;
    }

    internal bool CountsAt(DateTimeOffset now) => !IsWithdrawn && !IsPremature(now);

    internal bool IsAfter(CalibrationEntry other) => string.CompareOrdinal(Place, other.Place) < 0;
}
