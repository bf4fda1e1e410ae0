namespace SpamPipeline.Service.Calibrations;

/// <summary>A change that was not at the end of the history, and so bears on the entries from its place on.</summary>
internal sealed record LateChange(string Place, long Version);

/// <summary>The row whose one write commits an import, a sweep or a withdrawal.</summary>
/// <param name="Version">How many changes there have been.</param>
/// <param name="Late">
/// From the oldest, in place and in version alike. A change covers all those at later places.
/// </param>
/// <param name="Last">The entry as the last change left it, whose own row may not have been written yet.</param>
internal sealed record HistoryHead(long Version, IReadOnlyList<LateChange> Late, HistoryEntry? Last = null)
{
    public static HistoryHead Empty { get; } = new(0, []);

    public HistoryHead After(HistoryEntry changed, bool isLate)
    {
        var version = Version + 1;
        var earlier = Late.Where(change => changed.IsAfter(change.Place));
        return new HistoryHead(version, isLate ? [.. earlier, new(changed.Place, version)] : Late, changed);
    }

    /// <summary>The version of the last change at or before an entry.</summary>
    public long BasisOf(HistoryEntry entry)
    {
        var late = Late.LastOrDefault(change => !HistoryEntry.IsAfter(change.Place, entry.Place));
        return Math.Max(entry.RevisedIn ?? entry.AddedIn, late?.Version ?? 0);
    }
}
