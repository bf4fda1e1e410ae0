using MathNet.Numerics.Statistics;

namespace SpamPipeline.Core.Protocols.Pauli;

/// <summary>A fit's figures with standard errors and 95% intervals from its bootstrap copies, if it has any.</summary>
internal sealed class PauliIntervals(PauliFigures fitted, IReadOnlyList<PauliFigures> copies)
{
    private const double LowerQuantile = 0.025;
    private const double UpperQuantile = 0.975;

    public Estimate[] Rates() => Estimates(figures => figures.Rates);

    public Estimate[] SpamFactors() => Estimates(figures => figures.SpamFactors);

    public double[][]? CorrelationsLower() => CorrelationsAt(LowerQuantile);

    public double[][]? CorrelationsUpper() => CorrelationsAt(UpperQuantile);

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
