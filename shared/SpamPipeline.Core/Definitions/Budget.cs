namespace SpamPipeline.Core.Definitions;

/// <summary>Caps on machine time. One that is absent does not apply.</summary>
internal sealed record Budget(double? SecondsPerSweep = null, double? SecondsPerPeriod = null, double PeriodDays = 28)
{
    private const double MostSeconds = 1e15;
    private const double LongestPeriodDays = 366;

    public void Check() =>
        Require.That(
            IsValidCap(SecondsPerSweep) && IsValidCap(SecondsPerPeriod) && PeriodDays is > 0 and <= LongestPeriodDays,
            "A budget's seconds cannot be negative, and its periodDays must be above 0 and at most 366."
        );

    private static bool IsValidCap(double? seconds) => seconds is null or (>= 0 and <= MostSeconds);
}
