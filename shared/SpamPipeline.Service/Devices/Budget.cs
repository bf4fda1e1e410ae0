namespace SpamPipeline.Service.Devices;

/// <summary>Caps on machine time. One that is absent does not apply.</summary>
internal sealed record Budget(double? SecondsPerSweep = null, double? SecondsPerPeriod = null, double PeriodDays = 28)
{
    public void Check() =>
        Require.That(
            SecondsPerSweep is null or (>= 0 and <= 1e15)
                && SecondsPerPeriod is null or (>= 0 and <= 1e15)
                && PeriodDays is > 0 and <= 366,
            "A budget's seconds cannot be negative, and its periodDays must be above 0 and at most 366."
        );
}
