namespace SpamPipeline.Core.Mitigation.Distributions;

/// <summary>A mitigated distribution, after and before its projection.</summary>
internal sealed record DistributionEstimate(
    IReadOnlyDictionary<string, double> Probabilities,
    IReadOnlyDictionary<string, double> Quasi
)
{
    /// <summary>For a request that asks for none.</summary>
    public static DistributionEstimate None => new(new Dictionary<string, double>(), new Dictionary<string, double>());

    /// <summary>The counts and their readout, if that is a product.</summary>
    public (Counts Counts, ReadoutInverse Inverse)? Source { get; init; }

    /// <summary>How many outcomes were estimated.</summary>
    public int Outcomes { get; init; }

    /// <summary>The few keys, or sums of keys, whose estimates may lie outside 0 to 1 beyond their noise.</summary>
    public IReadOnlyList<string> Suspects { get; init; } = [];

    /// <summary>Whether the probabilities are the mixture's. The rest is the inverse's either way.</summary>
    public bool IsMixture { get; init; }

    /// <summary>For the mixture: the most misread bits that a shot of one of its heaviest outcomes averages.</summary>
    public double MisreadsAtPeak { get; init; }

    /// <summary>Why that estimator was taken, if it was not simply asked for.</summary>
    public string? Reason { get; init; }

    /// <summary>
    /// For the inverse: how much of its correction can be made without adding more noise than it removes.
    /// </summary>
    public double SafeShare { get; init; } = 1;

    /// <summary>Why the mixture cannot be fitted; null if it can.</summary>
    public string? Obstacle { get; init; }

    /// <summary>The estimator that found the probabilities.</summary>
    public DistributionEstimator Estimator => IsMixture ? DistributionEstimator.Mixture : DistributionEstimator.Inverse;

    /// <summary>The inverse, where no other estimator can be used.</summary>
    public DistributionEstimate InPlaceOf(DistributionEstimator asked, string obstacle) =>
        this with
        {
            Obstacle = obstacle,
            Reason = asked == DistributionEstimator.Inverse ? null : obstacle,
        };
}
