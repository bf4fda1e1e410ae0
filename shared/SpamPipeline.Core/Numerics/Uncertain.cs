namespace SpamPipeline.Core.Numerics;

/// <summary>
/// A number with its first-order response to independent noise sources of unit variance. Arithmetic applies the
/// delta method, so numbers computed from the same counts keep their covariance.
/// </summary>
internal readonly struct Uncertain(double value, double[] responses)
{
    /// <summary>Standard errors on each side of a 95% interval.</summary>
    public const double Z95 = 1.959963984540054;

    private readonly double[] _responses = responses;

    public double Value { get; } = value;

    public double StdError => Math.Sqrt(Covariance(this, this));

    public double Lower95 => Value - Z95 * StdError;

    public double Upper95 => Value + Z95 * StdError;

    public static implicit operator Uncertain(double value) => new(value, []);

    public static Uncertain operator +(Uncertain a, Uncertain b) => Linear(a.Value + b.Value, 1, a, 1, b);

    public static Uncertain operator -(Uncertain a, Uncertain b) => Linear(a.Value - b.Value, 1, a, -1, b);

    public static Uncertain operator *(Uncertain a, Uncertain b) => Linear(a.Value * b.Value, b.Value, a, a.Value, b);

    public static Uncertain operator /(Uncertain a, Uncertain b) =>
        Linear(a.Value / b.Value, 1 / b.Value, a, -a.Value / (b.Value * b.Value), b);

    public static double Covariance(Uncertain a, Uncertain b)
    {
        var sum = 0.0;
        for (var i = Math.Min(a._responses.Length, b._responses.Length) - 1; i >= 0; i--)
            sum += a._responses[i] * b._responses[i];
        return sum;
    }

    public static double[][] Covariance(Uncertain[] rows, Uncertain[] columns) =>
        Array.ConvertAll(rows, row => Array.ConvertAll(columns, column => Covariance(row, column)));

    public Uncertain Pow(double exponent) =>
        Linear(Math.Pow(Value, exponent), slopeA: exponent * Math.Pow(Value, exponent - 1), this, slopeB: 0, b: 0);

    /// <summary>The estimate, moved into its physical range and marked if that was needed.</summary>
    public Estimate Within(double least, double most) =>
        new(Math.Clamp(Value, least, most), StdError) { AtBoundary = Value < least || Value > most };

    /// <summary>A function of a and b, from its value and its slope along each.</summary>
    private static Uncertain Linear(double value, double slopeA, Uncertain a, double slopeB, Uncertain b)
    {
        var responses = new double[Math.Max(a._responses.Length, b._responses.Length)];
        for (var i = 0; i < a._responses.Length; i++)
            responses[i] = slopeA * a._responses[i];
        for (var i = 0; i < b._responses.Length; i++)
            responses[i] += slopeB * b._responses[i];
        return new Uncertain(value, responses);
    }
}
