namespace SpamPipeline.Core.Definitions;

/// <summary>
/// How much of a device's past to keep. What has no limit here is kept for ever. A failed sweep keeps its counts, and
/// thinToDays is 7 by default.
/// </summary>
/// <param name="CalibrationDays">Calibrations older than this are thinned.</param>
/// <param name="CountsDays">Sweeps older than this lose their counts.</param>
/// <param name="ThinToDays">Thinning keeps the last calibration of each period of this length.</param>
internal sealed record Retention(double? CalibrationDays = null, double? CountsDays = null, double ThinToDays = 7)
{
    public const int MostDays = 36_500;

    internal bool KeepsAll => CalibrationDays is null && CountsDays is null;

    public void Check() =>
        Require.That(
            IsValid(CalibrationDays) && IsValid(CountsDays) && IsValid(ThinToDays),
            "A retention's calibrationDays, countsDays and thinToDays must be from 1 to 36500. "
                + "Leave it out to keep everything."
        );

    public bool Thins(DateTimeOffset measuredAt, DateTimeOffset now) => (now - measuredAt).TotalDays > CalibrationDays;

    public bool DropsCounts(DateTimeOffset takenAt, DateTimeOffset now) => (now - takenAt).TotalDays > CountsDays;

    /// <summary>Periods are fixed, so thinning again removes nothing more. Weeks start on Monday.</summary>
    public long PeriodOf(DateTimeOffset time) => time.UtcTicks / TimeSpan.FromDays(ThinToDays).Ticks;

    private static bool IsValid(double? days) => days is null or (>= 1 and <= MostDays);
}
