using SpamPipeline.Core.Calibrations.Results;

namespace SpamPipeline.Core.Protocols.Pauli;

/// <summary>The fit of each clique, and the figures that follow from them.</summary>
internal sealed class PauliSummary
{
    private readonly int _width;
    private readonly List<FittedClique> _cliques;

    public PauliSummary(int width, IEnumerable<int[]> cliques, DecayData data)
    {
        _width = width;
        _cliques = [.. cliques.Select(bits => new FittedClique(bits, data.Fit(bits)))];
        var pairRates = ErrorsOfOneLayer().PairRates();
        Figures = new PauliFigures(
            Rates: ForEachBit(bit => pairRates[bit][bit]),
            SpamFactors: ForEachBit(SpamFactor),
            Correlations: ForEachBit(i => ForEachBit(j => Correlation(pairRates, i, j)))
        );
    }

    public PauliFigures Figures { get; }

    /// <summary>The model of a fit that has one clique.</summary>
    public Decays Whole => _cliques.Single().Decays;

    /// <summary>Fits all the bits as one clique.</summary>
    public static PauliSummary OfWhole(int width, DecayData data) => new(width, OneClique(width), data);

    public static List<int[]> OneClique(int width) => [Enumerable.Range(0, width).ToArray()];

    /// <inheritdoc cref="Decays.ErrorRates"/>
    public GibbsField ErrorsOfOneLayer() => Field(decays => decays.ErrorRates());

    /// <inheritdoc cref="Decays.At"/>
    public GibbsField ErrorsAt(int depth) => Field(decays => decays.At(depth));

    /// <summary>Pearson's correlation of two bits' errors; 0 if either never varies.</summary>
    private static double Correlation(double[][] pairRates, int i, int j)
    {
        if (i == j)
            return 1;
        var rateI = pairRates[i][i];
        var rateJ = pairRates[j][j];

        // Rounding differs across the diagonal, so one side serves for both.
        var rateOfBoth = pairRates[Math.Min(i, j)][Math.Max(i, j)];
        var covariance = rateOfBoth - rateI * rateJ;
        var productOfVariances = rateI * (1 - rateI) * rateJ * (1 - rateJ);
        return productOfVariances > 0 ? covariance / Math.Sqrt(productOfVariances) : 0;
    }

    private double SpamFactor(int bit)
    {
        var home = _cliques.First(clique => clique.Bits.Contains(bit));
        var parityOfBitAlone = 1 << Array.IndexOf(home.Bits, bit);
        return home.Decays.SpamFactors[parityOfBitAlone];
    }

    private GibbsField Field(Func<Decays, double[]> distribution) =>
        new(_width, _cliques.Select(clique => (clique.Bits, distribution(clique.Decays))));

    private T[] ForEachBit<T>(Func<int, T> value) => [.. Enumerable.Range(0, _width).Select(value)];

    private readonly record struct FittedClique(int[] Bits, Decays Decays);
}
