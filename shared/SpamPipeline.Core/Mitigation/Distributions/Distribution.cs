using SpamPipeline.Core.Measurements;
using SpamPipeline.Core.Mitigation.Inverse;

namespace SpamPipeline.Core.Mitigation.Distributions;

/// <summary>Applies the exact inverse of the readout matrix, and projects onto a distribution.</summary>
internal static class Distribution
{
    /// <summary>Up to this width every outcome is estimated; beyond it, those that were seen.</summary>
    public const int FullWidth = 12;

    public static DistributionEstimate Of(Counts counts, ReadoutInverse inverse) => Of([counts], [1], inverse);

    /// <summary>Of the weighted sum of a circuit, which comes first, and its flipped copies.</summary>
    public static DistributionEstimate Of(Counts[] circuits, double[] weights, ReadoutInverse inverse) =>
        Of(new CircuitSum(circuits, weights), inverse, DistributionEstimator.Inverse);

    /// <summary>
    /// The nearest distribution, if the inverse was asked for. Otherwise the peaks keep their heights, and the other
    /// outcomes are corrected only as far as their shots allow.
    /// </summary>
    public static DistributionEstimate Of(CircuitSum counts, ReadoutInverse inverse, DistributionEstimator asked)
    {
        var found = QuasiDistribution.Of(counts.Reads, counts.First, inverse);
        var peaks = PeaksToKeep(found, asked);
        var probabilities = Peaks.Project(found.Quasi, peaks);
        var safeShare = InverseNoise.SafeShare(counts, inverse, found, probabilities);
        if (safeShare < 1 && asked != DistributionEstimator.Inverse)
            probabilities = InverseNoise.PartWay(safeShare, found, probabilities, peaks);
        return found.Beside(probabilities, found.Suspects(inverse)) with { SafeShare = safeShare };
    }

    /// <summary>The estimates of some outcomes in their order, at any width, with no projection and no keys.</summary>
    /// <param name="listed">The counts' outcomes, and any others with no weight.</param>
    /// <param name="counts">The counts.</param>
    /// <param name="inverse">What to invert.</param>
    public static (double[] Quasi, DistributionEstimate Checks) AtListed(
        Outcomes listed,
        Counts counts,
        ReadoutInverse inverse
    )
    {
        var shots =
            listed.Width <= FullWidth
                ? ObservedInverse.Dense(listed, inverse.Matrices, inverse.Clusters)
                : ObservedInverse.Of(listed, inverse.Matrices, inverse.Clusters);
        var found = QuasiDistribution.FromShots(listed, shots, counts);
        var checks = DistributionEstimate.None with { Outcomes = listed.Count, Suspects = found.Suspects(inverse) };
        return (found.Quasi, checks);
    }

    /// <summary>Takes an estimate of every outcome, in which a right reading counts for at least itself.</summary>
    /// <param name="quasi">The estimates.</param>
    /// <param name="counts">The counts.</param>
    /// <param name="asked">With any but the inverse, the peaks keep their heights.</param>
    public static DistributionEstimate OfEveryOutcome(
        double[] quasi,
        Counts counts,
        DistributionEstimator asked = DistributionEstimator.Inverse
    )
    {
        var found = new QuasiDistribution(QuasiDistribution.Every(counts.Outcomes), quasi, counts);
        return found.Beside(Peaks.Project(quasi, PeaksToKeep(found, asked)), found.Suspects());
    }

    private static int[] PeaksToKeep(QuasiDistribution found, DistributionEstimator asked) =>
        asked == DistributionEstimator.Inverse ? [] : Peaks.ToKeep(found.Quasi, found.Listed.Weights);
}
