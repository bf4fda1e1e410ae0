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
        string Shown(double number) => Fixed(number, decimals);

        // No error bar may read as zero.
        var lastDigit = Math.Pow(10, -decimals);
        var errorBar = estimate.StdError is { } error ? $" ±{Shown(Math.Max(error, lastDigit))}" : "";
        var star = estimate.AtBoundary ? "*" : "";
        return $"{Shown(estimate.Value)}{errorBar}{star}";
    }

    /// <summary>A dash between the ends would be hard to tell from a minus sign.</summary>
    public static string Interval(double? lower, double? upper, int decimals = UsualDecimals)
    {
        if (lower is not { } from || upper is not { } to)
            return Absent;
        var between = from < 0 ? " to " : "-";
        return Fixed(from, decimals) + between + Fixed(to, decimals);
    }

    public static string Pairs(IEnumerable<IReadOnlyList<int>> pairs) =>
        string.Join(' ', pairs.Select(pair => string.Join('-', pair)));

    private static string Fixed(double number, int decimals) =>
        number.ToString($"F{decimals}", CultureInfo.InvariantCulture);
}
