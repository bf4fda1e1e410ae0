using System.Globalization;

namespace SpamPipeline.Cli.Views;

/// <summary>Values as every view writes them.</summary>
internal static class Cells
{
    public const string Absent = "-";

    private const int UsualDecimals = 4;

    public static string Time(DateTimeOffset? time) =>
        time is { } known ? $"{known.UtcDateTime:yyyy-MM-ddTHH:mm:ssZ}" : "an unknown time";

    public static string Estimate(Estimate? estimate) => Rounded(estimate, UsualDecimals);

    /// <summary>A star marks a value that was moved to the edge of its physical range.</summary>
    public static string Rounded(Estimate? estimate, int decimals)
    {
        if (estimate is null)
            return Absent;
        string Shown(double number) => number.ToString($"F{decimals}", CultureInfo.InvariantCulture);

        // No error bar may read as zero.
        var lastDigit = Math.Pow(10, -decimals);
        var errorBar = estimate.StdError is { } error ? $" ±{Shown(Math.Max(error, lastDigit))}" : "";
        var star = estimate.AtBoundary ? "*" : "";
        return $"{Shown(estimate.Value)}{errorBar}{star}";
    }

    public static string Interval(double? lower, double? upper) =>
        lower is null || upper is null ? Absent : $"{lower:F4}-{upper:F4}";

    /// <summary>For a value whose interval holds more than its shot noise. The ends can be negative.</summary>
    public static string WithInterval(Estimate estimate) =>
        estimate is { Lower: { } lower, Upper: { } upper }
            ? $"{estimate.Value:F4} ({lower:F4} to {upper:F4})"
            : Estimate(estimate);

    public static string Pairs(IEnumerable<IReadOnlyList<int>> pairs) =>
        string.Join(' ', pairs.Select(pair => string.Join('-', pair)));
}
