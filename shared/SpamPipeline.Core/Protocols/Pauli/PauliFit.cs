using SpamPipeline.Core.Measurements;
using SpamPipeline.Core.Numerics;

namespace SpamPipeline.Core.Protocols.Pauli;

/// <summary>Learns the bit flips of one layer from random identity circuits at several depths (Shaib et al.; Harper, Flammia and Wallman).</summary>
internal static class PauliFit
{
    internal const int MostDepth = 100_000;

    private const int MostDenseBits = 18;
    private const int MostDepths = 200;

    /// <summary>Bounds the fits' work, in parities times depths: about a minute.</summary>
    private const double MostWork = 1e9;

    /// <summary>Fits the error rates and their correlations.</summary>
    /// <param name="decays">Counts whose keys are error patterns. Several entries at one depth are that depth's circuits.</param>
    /// <param name="options">The factorization, the bootstrap and the predictions.</param>
    /// <exception cref="InvalidInputException">There are under three depths, the widths differ, or the patterns are too wide to fit without couplings.</exception>
    public static PauliFitResult Fit(IReadOnlyList<DepthCounts> decays, PauliFitOptions? options = null)
    {
        options ??= new PauliFitOptions();
        foreach (var row in decays.Concat(options.Predict))
        {
            CheckDepth(row.Depth);
            Require.That(
                row.Counts is null || row.Counts.Width == (decays is [{ Counts: { } first }, ..] ? first.Width : 0),
                "The keys must have the same width at every depth."
            );
        }

        var data = new DecayData(
            decays.Select(row =>
                (
                    row.Depth,
                    row.Counts?.Outcomes ?? throw new InvalidInputException($"Depth {row.Depth} has no counts.")
                )
            )
        );
        var (width, style) = (decays[0].Counts!.Width, decays[0].Counts!.Style);
        Require.That(
            width <= MostDenseBits || options.Couplings is not null,
            $"{width} bits are too many to fit whole; the limit is {MostDenseBits}. Give couplings, to fit a Gibbs field along them."
        );
        Require.That(
            width <= MostDenseBits || options.Predict.Count == 0,
            $"A predicted distribution takes up to {MostDenseBits} bits."
        );
        Require.That(
            width <= Limits.MitigatedBits && data.Depths.Length <= MostDepths && options.Predict.Count <= MostDepths,
            $"The limits are {Limits.MitigatedBits} bits and {MostDepths} depths."
        );
        Require.That(
            options.Bootstrap is 0 or (>= 40 and <= 2000),
            $"bootstrap is {options.Bootstrap}; give 0, or 40 to 2,000 resamples."
        );
        var cliques = options.Couplings is null
            ?
            [
                [.. Enumerable.Range(0, width)],
            ]
            : GibbsField.Cliques(width, options.Couplings);
        var work = cliques.Sum(clique =>
            Math.ScaleB(data.Depths.Length + width * clique.Length / 4, clique.Length)
            + decays.Sum(row => row.Counts!.Outcomes.Count)
        );
        Require.That(
            work * (1 + options.Bootstrap) <= MostWork,
            "The fit would take too long; use fewer bootstrap resamples or fewer couplings."
        );

        var summary = new PauliSummary(width, cliques, data);
        var random = Seeds.Stream(options.Seed, "bootstrap");
        var copies = Enumerable
            .Range(0, options.Bootstrap)
            .Select(_ => new PauliSummary(width, cliques, data.Resampled(random)).Figures)
            .ToList();
        return new PauliFitResult
        {
            ErrorRates =
                width <= MostDenseBits
                    ? Keyed(summary.Field(decay => decay.ErrorRates()).ToDense(), style)
                    : LikelyPatterns(summary.Field(decay => decay.ErrorRates()), options.Couplings!, style),
            Correlations = summary.Figures.Correlations,
            CorrelationsLower = copies.Count == 0 ? null : PauliSummary.Quantile(copies, 0.025),
            CorrelationsUpper = copies.Count == 0 ? null : PauliSummary.Quantile(copies, 0.975),
            QubitErrorRates = PauliSummary.Estimates(summary.Figures, copies, figures => figures.Rates),
            QubitSpamFactors = PauliSummary.Estimates(summary.Figures, copies, figures => figures.SpamFactors),
            Cliques = options.Couplings is null ? null : cliques,
            Predictions =
            [
                .. options.Predict.Select(row =>
                    Prediction(row, summary.Field(decay => decay.At(row.Depth)).ToDense(), style)
                ),
            ],
        };
    }

    /// <summary>The Jensen–Shannon divergence, in bits: 0 for equal distributions, and 1 for disjoint ones.</summary>
    /// <param name="first">Probabilities or counts, by outcome.</param>
    /// <param name="second">The same for the other distribution.</param>
    /// <exception cref="InvalidInputException">A distribution is empty or has a negative value.</exception>
    public static double JensenShannon(
        IReadOnlyDictionary<string, double> first,
        IReadOnlyDictionary<string, double> second
    )
    {
        var (totalP, totalQ) = (first.Values.Sum(), second.Values.Sum());
        Require.That(
            totalP > 0 && totalQ > 0 && first.Values.Concat(second.Values).All(value => value >= 0),
            "A distribution needs values that are not negative, and not all zero."
        );
        static double Part(double p, double q) => p > 0 ? p * Math.Log2(2 * p / (p + q)) / 2 : 0;
        return Math.Max(
            0,
            first.Sum(entry => Part(entry.Value / totalP, second.GetValueOrDefault(entry.Key) / totalQ))
                + second.Sum(entry => Part(entry.Value / totalQ, first.GetValueOrDefault(entry.Key) / totalP))
        );
    }

    internal static void CheckDepth(int depth) =>
        Require.That(depth is >= 0 and <= MostDepth, $"depth is {depth}; give 0 to {MostDepth:N0} layers.");

    internal static PauliPrediction Prediction(DepthCounts row, double[] distribution, KeyStyle style)
    {
        var keyed = Keyed(distribution, style);
        return new PauliPrediction(
            row.Depth,
            keyed,
            row.Counts is null ? null : JensenShannon(keyed, row.Counts.ToDictionary(style))
        );
    }

    internal static Dictionary<string, double> Keyed(double[] distribution, KeyStyle style) =>
        distribution
            .Index()
            .Where(entry => entry.Item > 0)
            .ToDictionary(
                entry => style.Write([(ulong)entry.Index], int.Log2(distribution.Length)),
                entry => entry.Item
            );

    /// <summary>No error, each single error, and errors on all the bits of each coupling.</summary>
    private static Dictionary<string, double> LikelyPatterns(
        GibbsField field,
        IEnumerable<IReadOnlyList<int>> couplings,
        KeyStyle style
    )
    {
        var rates = new Dictionary<string, double>();
        foreach (
            var bits in Enumerable
                .Range(0, field.Width)
                .Select(bit => (IReadOnlyList<int>)[bit])
                .Prepend([])
                .Concat(couplings)
        )
        {
            var pattern = new ulong[Bits.Words(field.Width)];
            foreach (var bit in bits)
                Bits.Set(pattern, bit, 1);
            rates[style.Write(pattern, field.Width)] = field.Probability(bit => Bits.Get(pattern, bit));
        }

        return rates;
    }
}
