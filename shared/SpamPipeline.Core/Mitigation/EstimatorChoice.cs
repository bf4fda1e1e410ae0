using SpamPipeline.Core.Measurements;
using SpamPipeline.Core.Mitigation.Mixture;

namespace SpamPipeline.Core.Mitigation;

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

    public static DistributionEstimate Estimate(Counts[] circuits, Correction correction, MitigationOptions options)
    {
        // The pauli method's wide results come here as plain flips, under the combined method.
        var method = options.Method ?? correction.Method;
        var obstacle = Obstacle(method, isByReference: false, hasClusters: correction.Clusters.Length > 0);
        if (options.Estimator == DistributionEstimator.Inverse || obstacle is not null)
            return Distribution.Of(circuits, correction);

        var counts = circuits[0];
        var misreads = MisreadsOf(correction);
        if (options.Estimator == DistributionEstimator.Mixture)
            return ByMixture(counts, correction, misreads, reason: null);
        return UnlessRefused(() => Auto(counts, correction, misreads))
            ?? Alone(MixtureEstimate.Of(counts.Outcomes, misreads), counts, misreads);
    }

    /// <summary>Why the mixture cannot be fitted, or null if it can.</summary>
    public static string? Obstacle(MitigationMethod method, bool isByReference, bool hasClusters)
    {
        if (isByReference)
            return "The mixture needs a calibration's errors, and cannot use a reference.";
        if (method == MitigationMethod.Pauli)
            return "The mixture cannot remove the pauli method's gate noise.";
        if (method == MitigationMethod.Separate)
            return "The mixture cannot use flipped circuits, as the separate method does.";
        return hasClusters ? "The mixture cannot use clusters. Turn correlations off to fit it without them." : null;
    }

    private static DistributionEstimate Auto(Counts counts, Correction correction, Misreads misreads)
    {
        if (counts.Width <= FewBits || counts.Shots >= Math.ScaleB(AmpleShotsEach, counts.Width))
        {
            return Distribution.Of([counts], correction) with
            {
                Reason = "The outcomes are few enough for the inverse.",
            };
        }

        var isSeldomRight = counts.Width > Distribution.FullWidth && misreads.ShareReadRight < LeastReadRight;
        if (isSeldomRight)
            return ByMixture(counts, correction, misreads, "Few shots are read right, and the inverse rests on those.");
        if (!HeldOutChoice.PrefersInverse(counts.Outcomes, misreads))
            return ByMixture(counts, correction, misreads, "The inverse predicts held-out shots no better.");
        var inverse = Distribution.Of([counts], correction);
        return inverse with { Reason = "The inverse predicts held-out shots better than the mixture." };
    }

    private static DistributionEstimate ByMixture(
        Counts counts,
        Correction correction,
        Misreads misreads,
        string? reason
    )
    {
        var mixture = MixtureEstimate.Of(counts.Outcomes, misreads);
        var alone = Alone(mixture, counts, misreads);
        if (UnlessRefused(() => Distribution.At(mixture.WithoutZeros(), counts, correction)) is not { } inverse)
            return alone;
        return alone with
        {
            Quasi = inverse.Quasi,
            Outcomes = inverse.Outcomes,
            Suspects = inverse.Suspects,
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

    private static Misreads MisreadsOf(Correction correction)
    {
        var qubits = correction.Qubits.Select(correction.Usable).ToList();
        var errors0 = qubits.Select(qubit => correction.Separates ? qubit.Readout0 : qubit.Spam0);
        var errors1 = qubits.Select(qubit => correction.Separates ? qubit.Readout1 : qubit.Spam1);
        return new Misreads(correction.Matrices, [.. errors0.Select(StdError)], [.. errors1.Select(StdError)]);

        static double StdError(Estimate? error) => error?.StdError ?? 0;
    }
}
