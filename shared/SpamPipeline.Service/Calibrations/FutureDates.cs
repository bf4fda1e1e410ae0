using SpamPipeline.Core.Text;

namespace SpamPipeline.Service.Calibrations;

/// <summary>A measurement that is dated ahead would win over every real one until then.</summary>
internal static class FutureDates
{
    private static readonly TimeSpan ClockSkew = TimeSpan.FromMinutes(10);

    public static bool IsTooFar(DateTimeOffset measuredAt, DateTimeOffset now) => measuredAt - now > ClockSkew;

    public static void Check(DateTimeOffset? measuredAt, DateTimeOffset now)
    {
        if (measuredAt is not { } time || !IsTooFar(time, now))
            return;
        throw new InvalidInputException(
            $"measuredAt is {UtcTimeConverter.Format(time)}, over ten minutes in the future: it is now "
                + $"{UtcTimeConverter.Format(now)}. The likely cause is a time zone, since a time without an offset is "
                + "read as UTC. Add the offset, such as +09:00, or correct the date; nothing was stored."
        );
    }
}
