using SpamPipeline.Core.Measurements;
using SpamPipeline.Core.Numerics;

namespace SpamPipeline.Core.Protocols.Pauli;

/// <summary>
/// Learns the bit flips of one layer from random identity circuits at several depths (Shaib et al.; Harper, Flammia and
/// Wallman).
/// </summary>
internal static class PauliFit
{
    internal const int MostDepth = 100_000;

    /// <summary>Fits the error rates and their correlations.</summary>
    /// <param name="decays">
    /// Counts whose keys are error patterns. Several entries at one depth are that depth's circuits.
    /// </param>
    /// <param name="options">The factorization, the bootstrap and the predictions.</param>
    /// <exception cref="InvalidInputException">
    /// There are under three depths, the widths differ, or the patterns are too wide to fit without couplings.
    /// </exception>
    public static PauliFitResult Fit(IReadOnlyList<DepthCounts> decays, PauliFitOptions? options = null)
    {
        options ??= new PauliFitOptions();
        CheckRows(decays, options.Predict);
        var data = new DecayData(decays.Select(ErrorsOf));
        var width = decays[0].Counts!.Width;
        var style = decays[0].Counts!.Style;
        PauliFitLimits.CheckSize(width, data.Depths.Length, options);

        var couplings = options.Couplings;
        var cliques = couplings is null ? PauliSummary.OneClique(width) : GibbsField.Cliques(width, couplings);
        var patternCount = decays.Sum(row => row.Counts!.Outcomes.Count);
        PauliFitLimits.CheckWork(cliques, width, data.Depths.Length, patternCount, options.Bootstrap);

        var summary = new PauliSummary(width, cliques, data);
        var intervals = new PauliIntervals(summary.Figures, Bootstrap(width, cliques, data, options));
        var signals = decays.Select(row => BitSignal.Of(row.Depth, input: 0, row.Counts!.Outcomes));
        var checks = new DecayChecks(CircuitScatter.ByBit(signals));
        return new PauliFitResult
        {
            ErrorRates = ErrorRates(summary.ErrorsOfOneLayer(), couplings, style),
            Correlations = summary.Figures.Correlations,
            CorrelationsLower = intervals.CorrelationsLower(),
            CorrelationsUpper = intervals.CorrelationsUpper(),
            QubitErrorRates = intervals.Rates(checks),
            QubitSpamFactors = intervals.SpamFactors(),
            FitProbability = checks.FitProbability,
            Warnings = [.. checks.Warnings()],
            Cliques = couplings is null ? null : cliques,
            Predictions = [.. options.Predict.Select(Predict)],
        };

        PauliPrediction Predict(DepthCounts row) => Prediction(row, summary.ErrorsAt(row.Depth).ToDense(), style);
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
        var firstTotal = first.Values.Sum();
        var secondTotal = second.Values.Sum();
        Require.That(
            firstTotal > 0 && secondTotal > 0 && first.Values.Concat(second.Values).All(value => value >= 0),
            "A distribution needs values that are not negative, and not all zero."
        );
        var fromFirst = first.Keys.Sum(outcome => Term(P(outcome), Q(outcome)));
        var fromSecond = second.Keys.Sum(outcome => Term(Q(outcome), P(outcome)));
        return Math.Max(0, fromFirst + fromSecond);

        double P(string outcome) => first.GetValueOrDefault(outcome) / firstTotal;
        double Q(string outcome) => second.GetValueOrDefault(outcome) / secondTotal;

        // Half an outcome's term in the Kullback–Leibler divergence of p from the mean of p and q.
        static double Term(double p, double q) => p > 0 ? p * Math.Log2(2 * p / (p + q)) / 2 : 0;
    }

    internal static void CheckDepth(int depth) =>
        Require.That(depth is >= 0 and <= MostDepth, $"depth is {depth}; give 0 to {MostDepth:N0} layers.");

    internal static PauliPrediction Prediction(DepthCounts row, double[] distribution, KeyStyle style)
    {
        var keyed = Keyed(distribution, style);
        double? divergence = row.Counts is null ? null : JensenShannon(keyed, row.Counts.ToDictionary(style));
        return new PauliPrediction(row.Depth, keyed, divergence);
    }

    /// <summary>A distribution by bit string, without its zeros.</summary>
    internal static Dictionary<string, double> Keyed(double[] distribution, KeyStyle style)
    {
        var width = int.Log2(distribution.Length);
        var keyed = new Dictionary<string, double>();
        foreach (var (outcome, probability) in distribution.Index())
        {
            if (probability > 0)
                keyed.Add(style.Write([(ulong)outcome], width), probability);
        }

        return keyed;
    }

    private static void CheckRows(IReadOnlyList<DepthCounts> decays, IReadOnlyList<DepthCounts> toPredict)
    {
        var firstCounts = decays.Count > 0 ? decays[0].Counts : null;
        foreach (var row in decays.Concat(toPredict))
        {
            CheckDepth(row.Depth);
            Require.That(
                row.Counts is null || row.Counts.Width == firstCounts?.Width,
                "The keys must have the same width at every depth."
            );
        }
    }

    private static CircuitErrors ErrorsOf(DepthCounts row)
    {
        Require.That(row.Counts is not null, $"Depth {row.Depth} has no counts.");
        return new CircuitErrors(row.Depth, row.Counts.Outcomes);
    }

    private static List<PauliFigures> Bootstrap(int width, List<int[]> cliques, DecayData data, PauliFitOptions options)
    {
        var random = Seeds.Stream(options.Seed, "bootstrap");
        var copies = new List<PauliFigures>();
        for (var copy = 0; copy < options.Bootstrap; copy++)
            copies.Add(new PauliSummary(width, cliques, data.Resampled(random)).Figures);
        return copies;
    }

    /// <summary>The rate of every pattern or, where those are too many, of the likely ones.</summary>
    private static Dictionary<string, double> ErrorRates(
        GibbsField field,
        IEnumerable<IReadOnlyList<int>>? couplings,
        KeyStyle style
    )
    {
        if (field.Width <= PauliFitLimits.MostDenseBits)
            return Keyed(field.ToDense(), style);
        var rates = new Dictionary<string, double>();
        foreach (var wrongBits in LikelyErrors(field.Width, couplings!))
        {
            var pattern = new ulong[Bits.Words(field.Width)];
            foreach (var bit in wrongBits)
                Bits.Set(pattern, bit, 1);
            rates[style.Write(pattern, field.Width)] = field.Probability(pattern);
        }

        return rates;
    }

    /// <summary>No error, each single error, and errors on all the bits of each coupling.</summary>
    private static IEnumerable<IReadOnlyList<int>> LikelyErrors(int width, IEnumerable<IReadOnlyList<int>> couplings)
    {
        yield return [];
        for (var bit = 0; bit < width; bit++)
            yield return [bit];
        foreach (var coupling in couplings)
            yield return coupling;
    }
}
