using MathNet.Numerics.Statistics;
using SpamPipeline.Core.Calibrations.Results;

namespace SpamPipeline.Core.Protocols.Pauli;

/// <summary>The fit of each clique, and the figures that follow from them.</summary>
internal sealed class PauliSummary
{
    private readonly int _width;
    private readonly List<(int[] Bits, Decays Decays)> _cliques;

    public PauliSummary(int width, IEnumerable<int[]> cliques, DecayData data)
    {
        (_width, _cliques) = (width, [.. cliques.Select(bits => (bits, data.Fit(bits)))]);
        var both = Field(decay => decay.ErrorRates()).PairRates();
        double[] rates = [.. both.Select((row, bit) => row[bit])];
        double Correlation(int i, int j) =>
            i == j ? 1
            : rates[i] * (1 - rates[i]) * rates[j] * (1 - rates[j]) is > 0 and var variances
                ? (both[Math.Min(i, j)][Math.Max(i, j)] - rates[i] * rates[j]) / Math.Sqrt(variances)
            : 0;
        Figures = new PauliFigures(
            rates,
            [
                .. rates.Select(
                    (_, bit) =>
                        _cliques
                            .Where(clique => clique.Bits.Contains(bit))
                            .Select(home => home.Decays.SpamFactors[1 << Array.IndexOf(home.Bits, bit)])
                            .First()
                ),
            ],
            [.. rates.Select((_, i) => rates.Select((_, j) => Correlation(i, j)).ToArray())]
        );
    }

    public PauliFigures Figures { get; }

    /// <summary>The model of a fit that has one clique.</summary>
    public Decays Whole => _cliques.Single().Decays;

    public static Estimate[] Estimates(
        PauliFigures figures,
        IReadOnlyList<PauliFigures> copies,
        Func<PauliFigures, double[]> part
    ) =>
        [
            .. part(figures)
                .Select(
                    (value, bit) =>
                        copies.Select(copy => part(copy)[bit]).ToArray() is [_, ..] drawn
                            ? new Estimate(value, drawn.StandardDeviation())
                            {
                                Lower = drawn.Quantile(0.025),
                                Upper = drawn.Quantile(0.975),
                            }
                            : new Estimate(value)
                ),
        ];

    public static double[][] Quantile(IReadOnlyList<PauliFigures> copies, double share) =>
        [
            .. copies[0]
                .Correlations.Select(
                    (row, i) =>
                        row.Select((_, j) => copies.Select(copy => copy.Correlations[i][j]).Quantile(share)).ToArray()
                ),
        ];

    public GibbsField Field(Func<Decays, double[]> distribution) =>
        new(_width, _cliques.Select(clique => (clique.Bits, distribution(clique.Decays))));
}

internal sealed record PauliFigures(double[] Rates, double[] SpamFactors, double[][] Correlations);
