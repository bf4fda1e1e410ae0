using MathNet.Numerics.Statistics;
using SpamPipeline.Core.Numerics;

namespace SpamPipeline.Core.Protocols.Pauli;

/// <summary>A fit's figures with standard errors and 95% intervals from its bootstrap copies, if it has any.</summary>
internal sealed class PauliIntervals(PauliFigures fitted, IReadOnlyList<PauliFigures> copies)
{
    private const double LowerQuantile = 0.025;
    private const double UpperQuantile = 0.975;

    /// <summary>A rate below this is zero but for rounding.</summary>
    private const double RoundingError = 1e-12;

    public Estimate[] Rates(DecayChecks checks) =>
        [.. Estimates(figures => figures.Rates).Zip(checks.Bits, MarkedIfClamped)];

    public Estimate[] SpamFactors() => Estimates(figures => figures.SpamFactors);

    public double[][]? CorrelationsLower() => CorrelationsAt(LowerQuantile);

    public double[][]? CorrelationsUpper() => CorrelationsAt(UpperQuantile);

    /// <summary>Most copies of a rate that is held at 0 are held there too, so they scatter too little.</summary>
    private static Estimate MarkedIfClamped(Estimate rate, DecayTest test)
    {
        if (rate.Value > RoundingError)
            return rate;
        if (rate.StdError is not { } ofCopies)
            return new Estimate(0) { AtBoundary = true };
        var stdError = Math.Max(ofCopies, test.RateError);
        return new Estimate(0, stdError)
        {
            Lower = 0,
            Upper = Math.Max(rate.Upper ?? 0, Uncertain.Z95 * stdError),
            AtBoundary = true,
        };
    }

    private Estimate[] Estimates(Func<PauliFigures, double[]> part)
    {
        return [.. part(fitted).Select(WithInterval)];

        Estimate WithInterval(double value, int bit)
        {
            if (copies.Count == 0)
                return new Estimate(value);
            var drawn = copies.Select(copy => part(copy)[bit]).ToArray();
            return new Estimate(value, drawn.StandardDeviation())
            {
                Lower = drawn.Quantile(LowerQuantile),
                Upper = drawn.Quantile(UpperQuantile),
            };
        }
    }

    private double[][]? CorrelationsAt(double quantile)
    {
        if (copies.Count == 0)
            return null;
        var width = fitted.Correlations.Length;
        var matrix = new double[width][];
        for (var i = 0; i < width; i++)
        {
            matrix[i] = new double[width];
            for (var j = 0; j < width; j++)
                matrix[i][j] = CorrelationAt(quantile, i, j);
        }

        return matrix;
    }

    private double CorrelationAt(double quantile, int i, int j) =>
        copies.Select(copy => copy.Correlations[i][j]).Quantile(quantile);
}
