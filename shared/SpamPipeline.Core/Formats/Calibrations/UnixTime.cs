using System.Globalization;

namespace SpamPipeline.Core.Formats.Calibrations;

/// <summary>Times as numbers since 1970, as time.time() and pandas' to_json give them.</summary>
internal static class UnixTime
{
    /// <summary>September 2001.</summary>
    private const double FirstSecond = 1e9;

    /// <summary>November 2286. The span is so short that a number's size shows its unit.</summary>
    private const double LastSecond = 1e10;

    private static readonly double[] UnitsPerSecond = [1, 1e3, 1e6, 1e9];

    /// <summary>Null for a number that no experiment's time can be.</summary>
    public static DateTimeOffset? Of(double number) => UnitsPerSecond.Max(units => FromSeconds(number / units));

    /// <summary>Null for other text, and for digits that could be a date and an hour, as in 2026010506.</summary>
    public static DateTimeOffset? Parse(string text)
    {
        var culture = CultureInfo.InvariantCulture;
        var couldBeDate =
            text is ['2', ..] && DateTime.TryParseExact(text, "yyyyMMddHH", culture, DateTimeStyles.None, out _);
        if (couldBeDate || !double.TryParse(text, NumberStyles.AllowDecimalPoint, culture, out var number))
            return null;
        return Of(number);
    }

    private static DateTimeOffset? FromSeconds(double seconds) =>
        seconds is >= FirstSecond and < LastSecond
            ? DateTimeOffset.FromUnixTimeMilliseconds((long)Math.Round(seconds * 1e3))
            : null;
}
