using System.Text.Json.Serialization;
using SpamPipeline.Core.Numerics;

namespace SpamPipeline.Core;

/// <summary>A measured number and what is known of its error.</summary>
[JsonConverter(typeof(EstimateConverter))]
public sealed record Estimate
{
    /// <summary>The square of an error much larger than this would overflow.</summary>
    private const double LargestStdError = 1e150;

    /// <summary>Makes an estimate.</summary>
    /// <param name="value">The estimate.</param>
    /// <param name="stdError">Its standard error, or null if that is unknown.</param>
    /// <exception cref="InvalidInputException">A number is not finite, or the error is negative.</exception>
    public Estimate(double value, double? stdError = null)
    {
        Require.That(double.IsFinite(value), $"An estimate is {value}; it must be finite.");
        Require.That(
            stdError is null or (>= 0 and <= LargestStdError),
            $"A stdError is {stdError}; it must be finite and not negative."
        );
        Value = value;
        StdError = stdError;
    }

    /// <summary>The estimate.</summary>
    public double Value { get; }

    /// <summary>The standard error from shot noise, or null if it is unknown.</summary>
    public double? StdError { get; }

    /// <summary>The lower end of a 95% interval, where the protocol gives one.</summary>
    public double? Lower { get; init; }

    /// <summary>The upper end of a 95% interval, where the protocol gives one.</summary>
    public double? Upper { get; init; }

    /// <summary>Whether the data put the value outside its physical range, so that it was moved to the edge.</summary>
    public bool AtBoundary { get; init; }

    /// <summary>When it was measured, if that is not when the rest of its qubit was.</summary>
    public DateTimeOffset? MeasuredAt { get; init; }

    internal double Variance => (StdError * StdError) ?? 0;

    /// <summary>A frequency with its binomial error.</summary>
    internal static Estimate OfRate(double rate, long shots) =>
        new(rate, Math.Sqrt(VarianceOfOneShot(rate * shots, shots) / shots));

    /// <summary>Half a shot each way keeps a frequency of 0 or 1 from looking certain.</summary>
    internal static double VarianceOfOneShot(double events, double shots)
    {
        var smoothed = (events + 0.5) / (shots + 1);
        return smoothed * (1 - smoothed);
    }

    /// <summary>
    /// How much more often than expected a rare event was seen. Few events have a skewed spread, so the larger of the
    /// two variances keeps a test cautious.
    /// </summary>
    internal static Estimate OfExcess(double seen, double expected, double shots) =>
        new((seen - expected) / shots, Math.Sqrt(Math.Max(1, Math.Max(seen, expected))) / shots);

    /// <summary>How many standard errors it lies above zero; none if its error is unknown.</summary>
    internal double InStdErrors => StdError > 0 ? Value / StdError.Value : 0;

    /// <summary>Whether its interval holds its value, and lies in this range.</summary>
    internal bool LiesWithin(double least, double most)
    {
        var lower = Lower ?? Value;
        var upper = Upper ?? Value;
        return least <= lower && lower <= Value && Value <= upper && upper <= most;
    }

    /// <summary>Gives it a 95% interval that still holds if the value is off by any of these shifts.</summary>
    internal Estimate Widened(double[] shifts, double least, double most)
    {
        var noise = Uncertain.Z95 * (StdError ?? 0);
        var lower = (Lower ?? Value - noise) + Math.Min(0, shifts.Min());
        var upper = (Upper ?? Value + noise) + Math.Max(0, shifts.Max());
        return this with
        {
            Lower = Math.Min(Value, Math.Max(least, lower)),
            Upper = Math.Max(Value, Math.Min(most, upper)),
        };
    }
}
