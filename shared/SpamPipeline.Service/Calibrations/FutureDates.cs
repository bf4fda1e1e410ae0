using SpamPipeline.Core.Diagnostics;
using SpamPipeline.Core.Text;

namespace SpamPipeline.Service.Calibrations;

/// <summary>
/// A measurement dated ahead would win over every real one until then. A wrong clock or time zone explains up to a day.
/// </summary>
internal static class FutureDates
{
    private static readonly TimeSpan MostAhead = TimeSpan.FromDays(1);
    private static readonly TimeSpan ClockSkew = TimeSpan.FromMinutes(10);

    public static bool IsTooFar(DateTimeOffset measuredAt, DateTimeOffset now) => measuredAt - now > MostAhead;

    public static void Check(DateTimeOffset? measuredAt, DateTimeOffset now)
    {
        if (measuredAt is not { } time || !IsTooFar(time, now))
            return;
        throw new InvalidInputException(
            $"measuredAt is {UtcTimeConverter.Format(time)}, more than a day in the future: "
                + $"it is now {UtcTimeConverter.Format(now)}. Correct the date; nothing was stored."
        );
    }

    /// <summary>Adds a warning to a calibration that is further ahead than a clock would be.</summary>
    public static Calibration Noted(Calibration calibration, DateTimeOffset now)
    {
        if (calibration.MeasuredAt is not { } time || time - now <= ClockSkew)
            return calibration;
        var warning = WarningCode.FutureDate.Saying(
            $"It is dated {UtcTimeConverter.Format(time)}, in the future, and wins over all that is measured until "
                + "then. If the time zone is wrong, withdraw it and import it with the right time."
        );
        return calibration with { Warnings = [.. calibration.Warnings ?? [], warning] };
    }
}
