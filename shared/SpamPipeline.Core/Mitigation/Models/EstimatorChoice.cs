using SpamPipeline.Core.Mitigation.Distributions;
using SpamPipeline.Core.Mitigation.Inverse;
using SpamPipeline.Core.Mitigation.Mixture;

namespace SpamPipeline.Core.Mitigation.Models;

/// <summary>Finds a distribution by the estimator that was asked for, or by the one that suits the counts.</summary>
internal static class EstimatorChoice
{
    /// <summary>
    /// Up to this width, or with so many shots for each outcome that was seen, the mixture gains little.
    /// </summary>
    private const int FewBits = 6;

    private const double AmpleShotsEach = 32;

    /// <summary>Beside the mixture, the inverse is checked at its outcomes and at those read this often.</summary>
    private const double LeastCheckedShots = 5;

    private const double LeastCheckedShare = 1e-4;

    private const string InverseRefused =
        "The inverse would overflow or take too long, so there are no quasi-probabilities, and the distribution was "
        + "not checked against its range.";

    /// <summary>Of the weighted sum of a circuit, which comes first, and its flipped copies.</summary>
    public static DistributionEstimate Estimate(
        Counts[] circuits,
        double[] weights,
        ReadoutInverse inverse,
        DistributionEstimator asked
    )
    {
        var counts = new CircuitSum(circuits, weights);
        if (asked == DistributionEstimator.Inverse)
            return Distribution.Of(counts, inverse, asked);
        if (asked == DistributionEstimator.Mixture)
            return ByMixture(counts, inverse, reason: null);
        if (ReasonForInverse(counts.First) is { } reason)
            return Distribution.Of(counts, inverse, asked) with { Reason = reason };
        return ByMixture(counts, inverse, "The outcomes are sparse, with too few shots each for the inverse.");
    }

    /// <summary>Null if there is none. It is never one for so many bits that the inverse could be refused.</summary>
    private static string? ReasonForInverse(Counts counts)
    {
        if (counts.Width > ObservedInverse.MostDenseBits)
            return null;
        if (counts.Width <= FewBits || counts.Shots >= AmpleShotsEach * counts.Outcomes.Count)
            return "The outcomes are few enough for the inverse.";
        return InverseNoise.IsDense(counts) ? "The outcomes lie too close together for the mixture." : null;
    }

    private static DistributionEstimate ByMixture(CircuitSum counts, ReadoutInverse inverse, string? reason)
    {
        var mixture = MixtureEstimate.Of(counts, inverse);
        var estimate = WithInverse(mixture, counts.First, inverse);
        return estimate with
        {
            IsMixture = true,
            MisreadsAtPeak = mixture.MisreadsAtPeak,
            Reason = estimate.Reason ?? reason,
        };
    }

    private static DistributionEstimate WithInverse(MixtureEstimate mixture, Counts counts, ReadoutInverse inverse)
    {
        var (listed, probabilities, _) = mixture;
        var estimated = listed with { Weights = probabilities };
        if (listed.Width <= Distribution.FullWidth)
        {
            var everywhere = QuasiDistribution.Of(listed, counts, inverse);
            return everywhere.Beside(estimated.ToDense(), everywhere.Suspects(inverse));
        }

        var leastChecked = Math.Max(LeastCheckedShots, LeastCheckedShare * counts.Shots);
        bool IsTarget(int place) => probabilities[place] > 0 || listed.Weights[place] >= leastChecked;
        int[] targets = [.. Enumerable.Range(0, listed.Count).Where(IsTarget)];
        try
        {
            var shots = ObservedInverse.IfQuick(listed, targets, inverse.Matrices, inverse.Clusters);
            var found = QuasiDistribution.FromShots(listed, shots, counts);
            return found.Beside(probabilities, found.Suspects(inverse));
        }
        catch (InvalidInputException)
        {
            // The counts and the calibration have been checked, so only the inverse's size can be refused.
            var support = estimated.At(OutcomeOrder.PlacesFrom(double.Epsilon, probabilities));
            return DistributionEstimate.None with
            {
                Probabilities = new KeyedValues(support, counts.Style),
                Reason = InverseRefused,
            };
        }
    }
}
