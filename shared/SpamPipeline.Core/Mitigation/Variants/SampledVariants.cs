namespace SpamPipeline.Core.Mitigation.Variants;

/// <summary>How one basis's variants were chosen: the likeliest for certain, and a sample of all the others.</summary>
/// <param name="Certain">The sites that each of the former flips, the unchanged circuit first; and its shots.</param>
/// <param name="Drawn">The sites that each of the latter flips. Their counts follow those of the former.</param>
/// <param name="Chances">A draw flips each site with its chance, and is repeated if it gives a certain variant.</param>
/// <param name="ChanceOfRest">The chance that a draw need not be repeated.</param>
/// <param name="ExpectedDraws">The mean of the number of draws, which may be below 1.</param>
internal sealed record VariantSample(
    IReadOnlyList<(FlipSet Flips, long Shots)> Certain,
    IReadOnlyList<FlipSet> Drawn,
    IReadOnlyDictionary<int, double> Chances,
    double ChanceOfRest,
    double ExpectedDraws
);

/// <summary>
/// Weights that undo every order of the errors in a light cone. A site's inverse keeps (1 − e)/(1 − 2e) of the circuit
/// as it is, and takes away e/(1 − 2e) of it with a flip. A variant's weight is the product over the cone, and variants
/// that agree within it share one weight. A drawn variant stands for those that were not, by its chance.
/// </summary>
internal sealed class SampledVariants : IVariantWeights
{
    private readonly int[] _cone;
    private readonly VariantSample _sample;
    private readonly Func<int, double> _disturbance;

    /// <summary>Each variant's flips within the cone, and how much of their weight it carries.</summary>
    private readonly (FlipSet Flips, double Share)[] _variants;

    private readonly FlipSet[] _certain;

    /// <param name="sample">The variants.</param>
    /// <param name="cone">The sites that can reach a term.</param>
    /// <param name="disturbance">The chance of a fault at each site that no variant undoes.</param>
    public SampledVariants(VariantSample sample, HashSet<int> cone, Func<int, double> disturbance)
    {
        (_sample, _cone, _disturbance) = (sample, [.. cone], disturbance);
        FlipSet Within(FlipSet flips) => new(flips.Sites.Where(cone.Contains));
        var certain = sample.Certain.Select(variant => (Flips: Within(variant.Flips), variant.Shots)).ToList();
        var shots = certain.AggregateBy(each => each.Flips, 0.0, (sum, each) => sum + each.Shots).ToDictionary();
        _certain = [.. shots.Keys];
        _variants =
        [
            .. certain.Select(variant => (variant.Flips, variant.Shots / shots[variant.Flips])),
            .. sample.Drawn.Select(Within).Select(flips => (flips, shots.ContainsKey(flips) ? 0 : ShareOfDraw(flips))),
        ];
    }

    /// <summary>Those that flip nothing here make the sum 1, so flips that do not matter add no scatter.</summary>
    public double[] Weights(Func<int, double> error)
    {
        var weights = ChangedWeights(error);
        var rest = 1 - weights.Sum();
        foreach (var (index, variant) in _variants.Index().Where(each => each.Item.Flips.IsEmpty))
            weights[index] = rest * variant.Share;
        return weights;
    }

    public IEnumerable<(int Site, double Slope)> Slopes(double[] values, Func<int, double> error)
    {
        var (unchanged, ofNoFlip) = (Unchanged(values), WeightOfNoFlip(error));
        var change = ChangedWeights(error).Select((weight, index) => weight * (values[index] - unchanged)).Sum();
        var slopes = _cone.ToDictionary(site => site, site => change / (1 - error(site)) / (1 - 2 * error(site)));
        foreach (var (index, (flips, share)) in _variants.Index())
        {
            var scale = share * ofNoFlip * (values[index] - unchanged);
            foreach (var site in flips.Sites)
                slopes[site] -= scale * Ratio(flips.Without(site), error) / Math.Pow(1 - error(site), 2);
        }

        return slopes.Select(slope => (slope.Key, slope.Value));
    }

    public Remainder Remainder(double[] values, double range, Func<int, double> error)
    {
        var (unchanged, weights, ofNoFlip) = (Unchanged(values), ChangedWeights(error), WeightOfNoFlip(error));
        var sizeOfAll = _cone.Aggregate(ofNoFlip, (product, site) => product * (1 + Math.Abs(Ratio(site, error))));
        var sizeOfRest = sizeOfAll - _certain.Sum(flips => Math.Abs(ofNoFlip * Ratio(flips, error)));
        var drawn = Enumerable.Range(_sample.Certain.Count, _sample.Drawn.Count);
        return new Remainder
        {
            Disturbance = range * _cone.Sum(_disturbance),
            Draws = [.. drawn.Select(index => weights[index] * (values[index] - unchanged))],
            LargestDraw = range / 2 * Math.Max(0, sizeOfRest) / Math.Max(1, _sample.ExpectedDraws),
        };
    }

    /// <summary>What flipping a site multiplies a weight by.</summary>
    private static double Ratio(int site, Func<int, double> error) => -error(site) / (1 - error(site));

    private static double Ratio(FlipSet flips, Func<int, double> error) =>
        flips.Sites.Aggregate(1.0, (product, site) => product * Ratio(site, error));

    private double WeightOfNoFlip(Func<int, double> error) =>
        _cone.Aggregate(1.0, (product, site) => product * (1 - error(site)) / (1 - 2 * error(site)));

    /// <summary>1 over the number of draws that are expected to flip just these sites of the cone.</summary>
    private double ShareOfDraw(FlipSet flips)
    {
        double Chance(int site) => flips.Sites.Contains(site) ? _sample.Chances[site] : 1 - _sample.Chances[site];
        return _sample.ChanceOfRest / _cone.Aggregate(_sample.ExpectedDraws, (product, site) => product * Chance(site));
    }

    /// <summary>The weights, with 0 for the variants that flip nothing in the cone.</summary>
    private double[] ChangedWeights(Func<int, double> error)
    {
        var ofNoFlip = WeightOfNoFlip(error);
        return Array.ConvertAll(_variants, variant =>
            variant.Flips.IsEmpty ? 0 : variant.Share * ofNoFlip * Ratio(variant.Flips, error)
        );
    }

    private double Unchanged(double[] values) =>
        _variants.Zip(values, (variant, value) => variant.Flips.IsEmpty ? variant.Share * value : 0).Sum();
}
