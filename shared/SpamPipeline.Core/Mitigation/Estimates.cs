using SpamPipeline.Core.Mitigation.Distributions;
using SpamPipeline.Core.Mitigation.Models;
using SpamPipeline.Core.Mitigation.Observables;
using SpamPipeline.Core.Numerics;

namespace SpamPipeline.Core.Mitigation;

/// <summary>Asks a noise model for all the numbers of a reply.</summary>
internal static class Estimates
{
    public static MitigationResult Of(MitigationInput input, INoiseModel model)
    {
        var options = input.Options;
        var expectations = Of(input.Observables, model);
        var distribution = options.Distribution ? model.Invert(options.Estimator) : DistributionEstimate.None;
        var clusters = model.Reliance?.Clusters ?? [];
        return new MitigationResult
        {
            Method = model.Method,
            Shots = input.Counts.Shots,
            Probabilities = distribution.Probabilities,
            QuasiProbabilities = distribution.Quasi,
            Estimator = options.Distribution ? distribution.Estimator : null,
            EstimatorReason = distribution.Reason,
            Distribution = distribution,
            Expectations = expectations,
            Marginals =
            [
                .. options.Marginals.Zip(input.Marginals, (bits, kept) => MarginalOf(bits, kept, input, model)),
            ],
            Kept = model.Kept,
            Clusters = clusters.Count > 0 ? [.. clusters.Select(cluster => cluster.Qubits)] : null,
            IsByReference = input.Reference is not null,
        };
    }

    public static Expectation[] Of(IReadOnlyList<BitObservable> observables, INoiseModel model) =>
        [.. model.Estimate(observables).Zip(observables, (response, each) => response.ToExpectation(each.Text))];

    /// <summary>Each outcome is the unbiased expectation value of its projector.</summary>
    private static Marginal MarginalOf(
        IReadOnlyList<int> bits,
        IReadOnlyList<int> places,
        MitigationInput input,
        INoiseModel model
    )
    {
        var style = input.Counts.Style with { Template = null };
        var estimates = Of(BitObservable.Projectors(bits.Count, style), model.On(places));
        Dictionary<string, double> ByKey(Func<Expectation, double> part) =>
            estimates.ToDictionary(estimate => estimate.Observable, part);

        var nearest = estimates.Zip(Simplex.Project([.. estimates.Select(estimate => estimate.Value)]));
        return new Marginal(
            Bits: bits,
            Qubits: [.. places.Select(place => input.Qubits[place])],
            Probabilities: nearest
                .Where(each => each.Second > 0)
                .ToDictionary(each => each.First.Observable, each => each.Second),
            QuasiProbabilities: ByKey(estimate => estimate.Value),
            StdErrors: ByKey(estimate => estimate.StdError)
        )
        {
            DriftErrors = ByKey(estimate => estimate.DriftError),
            Lower = ByKey(estimate => estimate.Lower),
            Upper = ByKey(estimate => estimate.Upper),
            Estimates = estimates,
        };
    }
}
