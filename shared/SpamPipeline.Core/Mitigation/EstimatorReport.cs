namespace SpamPipeline.Core.Mitigation;

/// <summary>Says which estimator found a result's probabilities, and warns where another would serve better.</summary>
internal static class EstimatorReport
{
    private const string MissesPeaks =
        "The shots gather around peaks that are seldom read right, where the inverse is noisy.";

    public static MitigationResult Added(MitigationResult result, MitigationOptions options)
    {
        if (!options.Distribution)
            return result;
        var estimate = result.Distribution;
        var obstacle = EstimatorChoice.Obstacle(result.Method, result.IsByReference, result.Clusters is not null);
        var fallback = options.Estimator == DistributionEstimator.Inverse ? null : obstacle;
        return result with
        {
            Estimator = estimate.IsMixture ? DistributionEstimator.Mixture : DistributionEstimator.Inverse,
            EstimatorReason = fallback ?? estimate.Reason,
            Warnings = [.. result.Warnings, .. Warnings(estimate, options.Estimator, obstacle)],
        };
    }

    private static IEnumerable<Warning> Warnings(
        DistributionEstimate estimate,
        DistributionEstimator asked,
        string? obstacle
    )
    {
        if (OfEstimator(estimate, asked, obstacle) is { } ofEstimator)
            yield return ofEstimator;
        if (estimate.AddsNoise)
        {
            yield return new Warning(
                "noisyInverse",
                "With so few shots for each outcome, mitigation adds more noise to the probabilities than it removes "
                    + "error, so the raw counts are probably nearer the truth. Take more shots, or use observables or "
                    + "marginals."
            );
        }
    }

    private static Warning? OfEstimator(DistributionEstimate estimate, DistributionEstimator asked, string? obstacle) =>
        (asked, obstacle) switch
        {
            (DistributionEstimator.Inverse, null) when estimate.MissesPeaks => new(
                "betterEstimator",
                $"{MissesPeaks} Set the estimator to auto for probabilities that are likely much nearer the truth."
            ),
            (DistributionEstimator.Mixture, not null) => new("mixtureUnavailable", $"The inverse was used. {obstacle}"),
            (DistributionEstimator.Auto, not null) when estimate.MissesPeaks => new(
                "mixtureUnavailable",
                $"{MissesPeaks} {obstacle}"
            ),
            _ => null,
        };
}
