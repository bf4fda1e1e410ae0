namespace SpamPipeline.Service.Drift;

/// <summary>What keeps an alert open for one qubit or coupler.</summary>
/// <param name="Key">The series that is followed, or the part's status or probe.</param>
/// <param name="Covers">The part and the family, for which no second alert is opened.</param>
/// <param name="Before">The level that it left.</param>
/// <param name="After">The level that it reached.</param>
/// <param name="Readings">How often it has been read there since.</param>
internal sealed record Watch(PartKey Key, PartKey Covers, double Before, double After, int Readings = 0)
{
    /// <summary>A level that has held for this many readings is the qubit's new normal.</summary>
    public const int SettledAfter = 20;

    private const double RemainingShare = 1.0 / 3;
    private const double MuchWorseFactor = 2.5;

    public bool HasSettled() => Readings >= SettledAfter;

    /// <summary>Whether a reading has come two thirds of the way back.</summary>
    public bool HasRecovered(double reading) => (reading - Before) / (After - Before) < RemainingShare;

    /// <summary>
    /// Whether a reading has jumped again, over the level that was reached or over the reading before.
    /// </summary>
    public bool IsMuchWorse(Finding finding) =>
        !finding.Parameter.Signed && finding.After > MuchWorseFactor * Math.Min(After, finding.Series.Values[^2]);
}

internal sealed record OpenAlert(Alert Alert, IReadOnlyList<Watch> Watches);
