namespace SpamPipeline.Cli.Views;

/// <summary>Values as every view writes them.</summary>
internal static class Cells
{
    public const string Absent = "-";

    /// <summary>The last digit shown, so that no error bar reads as zero.</summary>
    private const double LeastShownError = 1e-4;

    public static string Time(DateTimeOffset? time) =>
        time is { } known ? $"{known.UtcDateTime:yyyy-MM-ddTHH:mm:ssZ}" : "an unknown time";

    /// <summary>A star marks a value that was moved to the edge of its physical range.</summary>
    public static string Estimate(Estimate? estimate)
    {
        if (estimate is null)
            return Absent;
        var errorBar = estimate.StdError is { } error ? $" ±{Math.Max(error, LeastShownError):F4}" : "";
        var star = estimate.AtBoundary ? "*" : "";
        return $"{estimate.Value:F4}{errorBar}{star}";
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
