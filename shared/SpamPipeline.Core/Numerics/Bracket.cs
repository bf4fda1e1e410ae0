namespace SpamPipeline.Core.Numerics;

/// <summary>
/// A best value, and the two ends between which a systematic error leaves the truth. Each has its own shot noise.
/// </summary>
internal readonly record struct Bracket(Uncertain Value, Uncertain Least, Uncertain Most)
{
    /// <summary>One over a positive number.</summary>
    public Bracket Reciprocal => new(1 / Value, 1 / Most, 1 / Least);

    public static Bracket Of(Uncertain value) => new(value, value, value);

    public static Bracket operator +(Bracket a, Bracket b) =>
        new(a.Value + b.Value, a.Least + b.Least, a.Most + b.Most);

    public static Bracket operator -(Bracket a, Bracket b) =>
        new(a.Value - b.Value, a.Least - b.Most, a.Most - b.Least);

    /// <summary>The product of two positive numbers.</summary>
    public static Bracket operator *(Bracket a, Bracket b) =>
        new(a.Value * b.Value, a.Least * b.Least, a.Most * b.Most);

    public Bracket Scaled(Uncertain factor) =>
        factor.Value < 0
            ? new(Value * factor, Most * factor, Least * factor)
            : new(Value * factor, Least * factor, Most * factor);

    /// <summary>The estimate in its physical range, with both ends widened to 95%.</summary>
    public Estimate Within(double least, double most)
    {
        // Where noise crosses the ends or pushes them out of range, an error bar's width must remain.
        double Below(Uncertain end) => Math.Min(end.Value, most) - Uncertain.Z95 * end.StdError;
        double Above(Uncertain end) => Math.Max(end.Value, least) + Uncertain.Z95 * end.StdError;
        return Value.Within(least, most) with
        {
            Lower = Math.Max(least, Math.Min(Below(Least), Below(Value))),
            Upper = Math.Min(most, Math.Max(Above(Most), Above(Value))),
        };
    }
}
