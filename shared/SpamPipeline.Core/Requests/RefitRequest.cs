using SpamPipeline.Core.Calibrations.Results;
using SpamPipeline.Core.Protocols;
using SpamPipeline.Core.Protocols.Bayes;

namespace SpamPipeline.Core.Requests;

/// <summary>The settings that can change without running anything again.</summary>
internal sealed record RefitRequest(
    PreparationEstimator? Estimator = null,
    IReadOnlyDictionary<string, double[]>? Priors = null
)
{
    public SweepSettings Onto(SweepSettings settings) =>
        settings with
        {
            Estimator = Estimator ?? settings.Estimator,
            Bayes = WithPriors(settings.Bayes),
        };

    /// <summary>This request, keeping whatever an earlier refit changed and this one leaves out.</summary>
    public RefitRequest After(RefitRequest? earlier) => new(Estimator ?? earlier?.Estimator, Priors ?? earlier?.Priors);

    private BayesOptions? WithPriors(BayesOptions? options)
    {
        if (Priors is null)
            return options;
        return (options ?? new BayesOptions()) with { Priors = Priors };
    }
}
