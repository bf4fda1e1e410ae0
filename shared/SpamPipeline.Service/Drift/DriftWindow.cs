using SpamPipeline.Service.Calibrations;

namespace SpamPipeline.Service.Drift;

/// <summary>A device's newest entries, newest first, against the ids of those that have been checked.</summary>
internal sealed class DriftWindow(
    IReadOnlyList<CalibrationEntry> entries,
    IReadOnlyList<string> done,
    DateTimeOffset now
)
{
    /// <summary>Calibrations older than this many are too old to change a history.</summary>
    public const int Length = 2 * Series.Length;

    /// <summary>Longer than any publication takes.</summary>
    private static readonly TimeSpan LongBefore = TimeSpan.FromDays(1);

    private readonly List<CalibrationEntry> _checked = [.. entries.Where(entry => done.Contains(entry.Id))];

    public IEnumerable<CalibrationEntry> Counting => entries.Where(entry => entry.CountsAt(now));

    /// <summary>Those still to be checked, from the oldest.</summary>
    public List<CalibrationEntry> Due => [.. Counting.Except(_checked).Where(entry => !HasReturned(entry)).Reverse()];

    /// <summary>Earlier releases checked a calibration at once, however far ahead it was dated.</summary>
    public IEnumerable<CalibrationEntry> CheckedTooSoon => _checked.Where(entry => entry.IsPremature(now));

    /// <summary>Whether an entry had left the window, and is back because later ones were thinned.</summary>
    private bool HasReturned(CalibrationEntry entry) =>
        _checked is [.., var oldest]
        && oldest.IsAfter(entry)
        && _checked.Exists(other => other.PublishedAt - entry.PublishedAt > LongBefore);
}
