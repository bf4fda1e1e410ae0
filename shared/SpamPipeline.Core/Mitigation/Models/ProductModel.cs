using SpamPipeline.Core.Knowledge;
using SpamPipeline.Core.Mitigation.Distributions;
using SpamPipeline.Core.Mitigation.Flips;
using SpamPipeline.Core.Mitigation.Observables;
using SpamPipeline.Core.Mitigation.Shots;
using SpamPipeline.Core.Mitigation.Twirling;

namespace SpamPipeline.Core.Mitigation.Models;

/// <summary>
/// Errors that are independent between bits and clusters. Each shot contributes a product of one factor for each, and
/// the spread of those products is the shot noise.
/// </summary>
/// <param name="Readout">The errors.</param>
/// <param name="Circuits">The circuit, followed by its flipped copies.</param>
internal sealed record ProductModel(ProductReadout Readout, Counts[] Circuits) : INoiseModel
{
    public MitigationMethod Method { get; init; }

    public Reliance? Reliance { get; init; }

    /// <summary>What was assumed in choosing the errors.</summary>
    public IReadOnlyList<Warning> Assumptions { get; init; } = [];

    public PreparationExpansion Expansion { get; init; } = PreparationExpansion.None;

    public Drift Drift { get; init; } = Drift.None;

    public Response[] Estimate(IReadOnlyList<BitObservable> observables)
    {
        if (observables.Count == 0)
            return [];
        var inverted = observables.Select(each => new InvertedObservable(each, Readout, Readout.Preparation)).ToList();
        var cover = new WindowCover(inverted.SelectMany(each => each.Products).Select(product => product.Bits));
        var rows = Array.ConvertAll(Circuits, circuit => new ShotRows(circuit));
        var shared = new SharedWork(rows, cover, new MaskScatter(rows), Expansion.Weights(Readout.Preparation));
        return [.. observables.Zip(inverted, (observable, each) => Estimate(observable, each, shared))];
    }

    public INoiseModel On(IReadOnlyList<int> bits)
    {
        var needed = Readout.WithClusterMates(bits);
        var circuits = Array.ConvertAll(Circuits, circuit => circuit.Marginal(needed));
        return this with { Readout = Readout.On(needed, circuits[0].Twirls), Circuits = circuits };
    }

    public DistributionEstimate Invert(DistributionEstimator estimator) =>
        EstimatorChoice.Estimate(Circuits, Expansion.Weights(Readout.Preparation), Readout.Inverse, estimator);

    public IEnumerable<Warning> Doubts(MitigationOptions options) => Assumptions;

    private Response Estimate(BitObservable observable, InvertedObservable inverted, SharedWork shared)
    {
        var (rows, cover, scatter, weights) = shared;
        var sum = new ProductSum(inverted.Products, cover);
        ShotSpread[] spreads = [.. rows.Zip(weights, (circuit, weight) => sum.Spread(circuit, weight, inverted.Step))];
        sum.AddSlopesToFactors();

        var means = Array.ConvertAll(spreads, spread => spread.Mean);
        var value = means.Zip(weights, (mean, weight) => weight * mean).Sum();
        var slopes = new Sensitivity(Readout, inverted, Expansion.Slopes(means, Readout.Preparation));
        var corners = new PreparationCorners(slopes.ByQubit, Readout.ErrorsOf);
        return new Response(value)
        {
            ShotVariance = spreads.Zip(weights, (spread, weight) => weight * weight * spread.Variance).Sum(),
            ShotStep = inverted.Step / Circuits[0].Shots,
            MaskVariance =
                scatter.Measured(spreads, weights) + slopes.ToFlippedShares * MaskScatter.VarianceOfShare(Circuits[0]),
            MaskFreedom = scatter.DegreesOfFreedom,
            CalibrationVariance = slopes.CalibrationVariance,
            Drift = DriftWith(Readout.Preparation),
            Preparation = corners.Around(value, ValueWith),
            DriftAtCorners = new Leeway(DriftWith(corners.Low).Below, DriftWith(corners.High).Above),
            HigherOrders = Expansion.HigherOrderBias(means, observable.Range, Readout.Preparation),
            Unmeasured = slopes.Unmeasured,
        };

        DriftMargin DriftWith(Func<int, double> preparation) => Drift.Along(slopes.Exposures(preparation));

        double ValueWith(Func<int, double> preparation)
        {
            var moved = new ProductSum(new InvertedObservable(observable, Readout, preparation).Products, cover);
            return rows.Zip(Expansion.Weights(preparation), (circuit, weight) => weight * moved.Mean(circuit)).Sum();
        }
    }

    private sealed record SharedWork(ShotRows[] Rows, WindowCover Cover, MaskScatter Scatter, double[] Weights);
}
