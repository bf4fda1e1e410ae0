using SpamPipeline.Core.Knowledge;
using SpamPipeline.Core.Mitigation.Distributions;
using SpamPipeline.Core.Mitigation.Observables;
using SpamPipeline.Core.Mitigation.Shots;
using SpamPipeline.Core.Mitigation.Twirling;
using SpamPipeline.Core.Mitigation.Variants;

namespace SpamPipeline.Core.Mitigation.Models;

/// <summary>
/// Errors that are independent between bits and clusters. Each shot contributes a product of one factor for each, and
/// the spread of those products is the shot noise.
/// </summary>
/// <param name="Readout">The errors.</param>
/// <param name="Variants">The circuit, with its flipped copies.</param>
internal sealed record ProductModel(ProductReadout Readout, VariantCounts Variants) : INoiseModel
{
    public MitigationMethod Method { get; init; }

    public Reliance? Reliance { get; init; }

    /// <summary>What was assumed in choosing the errors.</summary>
    public IReadOnlyList<Warning> Assumptions { get; init; } = [];

    public SiteErrors Sites { get; init; } = SiteErrors.OfStarts;

    public Drift Drift { get; init; } = Drift.None;

    /// <summary>The most that a shot's chance can be of having taken a wrong branch.</summary>
    public double WrongBranches { get; init; }

    public Response[] Estimate(IReadOnlyList<BitObservable> observables)
    {
        if (observables.Count == 0)
            return [];
        var inverted = observables.Select(each => new InvertedObservable(each, Readout, Readout.Preparation)).ToList();
        var cover = new WindowCover(inverted.SelectMany(each => each.Products).Select(product => product.Bits));
        var rows = Array.ConvertAll(Variants.Circuits, circuit => new ShotRows(circuit));
        var shared = new SharedWork(rows, cover, new MaskScatter(), Variants.OnAllBits);
        return [.. observables.Zip(inverted, (observable, each) => Estimate(observable, each, shared))];
    }

    public INoiseModel On(IReadOnlyList<int> bits)
    {
        var needed = Readout.WithClusterMates(bits);
        var variants = Variants.On(needed);
        return this with { Readout = Readout.On(needed, variants.Unchanged.Twirls), Variants = variants };
    }

    public DistributionEstimate Invert(DistributionEstimator estimator)
    {
        var weights = Variants.OnAllBits.Weights(Sites.Given(Readout.Preparation));
        var inverse = Readout.Inverse;
        var estimate = EstimatorChoice.Estimate(Variants.Circuits, weights, inverse, estimator);
        return estimate with { Source = (Variants.Unchanged, inverse) };
    }

    public IEnumerable<Warning> Doubts(MitigationOptions options) => Assumptions;

    private Response Estimate(BitObservable observable, InvertedObservable inverted, SharedWork shared)
    {
        var (rows, cover, scatter, variants) = shared;
        var error = Sites.Given(Readout.Preparation);
        var weights = variants.Weights(error);
        var sum = new ProductSum(inverted.Products, cover, inverted.Trellises);
        ShotSpread[] spreads = [.. rows.Zip(weights, (circuit, weight) => sum.Spread(circuit, weight, inverted.Step))];
        sum.AddSlopesToFactors();

        var means = Array.ConvertAll(spreads, spread => spread.Mean);
        var value = means.Zip(weights, (mean, weight) => weight * mean).Sum();
        var weighted = rows.Zip(spreads.Zip(weights, (spread, weight) => spread.Times(weight))).ToList();
        var (byFlips, ofSites) = Sites.Chain(variants.Slopes(means, error), Readout.Preparation);
        var slopes = new Sensitivity(Readout, inverted, byFlips);
        var corners = new PreparationCorners(slopes.ByQubit, Readout.ErrorsOf);
        var (ofMasks, freedom) = scatter.Measured(weighted);
        return new Response(value)
        {
            ShotVariance = weighted.Sum(circuit => circuit.Second.Variance),
            ShotStep = inverted.Step / Variants.Unchanged.Shots,
            MaskVariance = ofMasks + slopes.ToFlippedShares * MaskScatter.VarianceOfShare(Variants.Unchanged),
            MaskFreedom = freedom,
            CalibrationVariance = slopes.CalibrationVariance + ofSites,
            Drift = DriftWith(Readout.Preparation),
            Preparation = corners.Around(value, ValueWith),
            DriftAtCorners = new Leeway(DriftWith(corners.Low).Below, DriftWith(corners.High).Above),
            Remainders = [variants.Remainder(means, observable.Range, error)],
            Unmeasured = slopes.Unmeasured,
            Steering = WrongBranches * observable.Range,
        };

        DriftMargin DriftWith(Func<int, double> preparation) => Drift.Along(slopes.Exposures(preparation));

        double ValueWith(Func<int, double> preparation)
        {
            var other = new InvertedObservable(observable, Readout, preparation);
            var moved = new ProductSum(other.Products, cover, other.Trellises);
            var others = variants.Weights(Sites.Given(preparation));
            return rows.Zip(others, (circuit, weight) => weight * moved.Mean(circuit)).Sum();
        }
    }

    private sealed record SharedWork(ShotRows[] Rows, WindowCover Cover, MaskScatter Scatter, IVariantWeights Variants);
}
