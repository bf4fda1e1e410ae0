using SpamPipeline.Core.Measurements;
using SpamPipeline.Core.Mitigation.Mixture;

namespace SpamPipeline.Core.Mitigation.Distributions;

/// <summary>Finds a distribution by the estimator that was asked for, or by the one that suits the counts.</summary>
internal static class EstimatorChoice
{
    /// <summary>Up to this width, or with so many shots for each possible outcome, the mixture gains little.</summary>
    private const int FewBits = 6;

    private const double AmpleShotsEach = 32;

    /// <summary>With fewer right readings the inverse has over three times a perfect detector's variance.</summary>
    private const double LeastReadRight = 1.0 / 3;

    /// <summary>So many of the heaviest outcomes stand for the mixture's peaks.</summary>
    private const int JudgedPeaks = 8;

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
        if (Obstacle(circuits, inverse) is { } obstacle)
            return Distribution.Of(circuits, weights, inverse).InPlaceOf(asked, obstacle);
        if (asked == DistributionEstimator.Inverse)
            return Distribution.Of(circuits, weights, inverse);

        var counts = circuits[0];
        var misreads = MisreadsOf(inverse);
        if (asked == DistributionEstimator.Mixture)
            return ByMixture(counts, inverse, misreads, reason: null);
        return UnlessRefused(() => Auto(counts, inverse, misreads))
            ?? Alone(MixtureEstimate.Of(counts.Outcomes, misreads), counts, misreads);
    }

    /// <summary>Why the mixture cannot be fitted, or null if it can.</summary>
    private static string? Obstacle(Counts[] circuits, ReadoutInverse inverse)
    {
        if (circuits.Length > 1)
            return "The mixture cannot use flipped circuits, as the separate method does.";
        var hasClusters = inverse.Clusters.Length > 0;
        return hasClusters ? "The mixture cannot use clusters. Turn correlations off to fit it without them." : null;
    }

    private static DistributionEstimate Auto(Counts counts, ReadoutInverse inverse, Misreads misreads)
    {
        if (counts.Width <= FewBits || counts.Shots >= Math.ScaleB(AmpleShotsEach, counts.Width))
        {
            return Distribution.Of(counts, inverse) with { Reason = "The outcomes are few enough for the inverse." };
        }

        var isSeldomRight = counts.Width > Distribution.FullWidth && misreads.ShareReadRight < LeastReadRight;
        if (isSeldomRight)
            return ByMixture(counts, inverse, misreads, "Few shots are read right, and the inverse rests on those.");
        if (!HeldOutChoice.PrefersInverse(counts.Outcomes, misreads))
            return ByMixture(counts, inverse, misreads, "The inverse predicts held-out shots no better.");
        return Distribution.Of(counts, inverse) with
        {
            Reason = "The inverse predicts held-out shots better than the mixture.",
        };
    }

    private static DistributionEstimate ByMixture(
        Counts counts,
        ReadoutInverse inverse,
        Misreads misreads,
        string? reason
    )
    {
        var mixture = MixtureEstimate.Of(counts.Outcomes, misreads);
        var alone = Alone(mixture, counts, misreads);
        if (UnlessRefused(() => Distribution.At(mixture.WithoutZeros(), counts, inverse)) is not { } exact)
            return alone;
        return alone with
        {
            Quasi = exact.Quasi,
            Outcomes = exact.Outcomes,
            Suspects = exact.Suspects,
            Reason = reason,
        };
    }

    /// <summary>The mixture with no inverse beside it.</summary>
    private static DistributionEstimate Alone(Outcomes mixture, Counts like, Misreads misreads)
    {
        var probabilities = new Dictionary<string, double>(mixture.Count);
        for (var i = 0; i < mixture.Count; i++)
        {
            if (mixture.Weights[i] > 0)
                probabilities[like.Style.Write(mixture[i], like.Width)] = mixture.Weights[i];
        }

        var peaks = Enumerable.Range(0, Math.Min(JudgedPeaks, mixture.Count));
        return DistributionEstimate.None with
        {
            Probabilities = probabilities,
            IsMixture = true,
            MisreadsAtPeak = peaks.Max(peak => misreads.InShotOf(mixture[peak])),
            Reason = InverseRefused,
        };
    }

    /// <summary>The counts and the calibration have been checked, so only the inverse's size can be refused.</summary>
    private static DistributionEstimate? UnlessRefused(Func<DistributionEstimate> invert)
    {
        try
        {
            return invert();
        }
        catch (InvalidInputException)
        {
            return null;
        }
    }

    private static Misreads MisreadsOf(ReadoutInverse inverse) =>
        new(
            inverse.Matrices,
            Array.ConvertAll(inverse.StdErrors, errors => errors.OfError0),
            Array.ConvertAll(inverse.StdErrors, errors => errors.OfError1)
        );
}
