using System.Globalization;
using SpamPipeline.Core.Diagnostics;

namespace SpamPipeline.Core.Mitigation.Distributions;

/// <summary>Reasons to doubt a mitigated distribution that lie in its counts and its estimator.</summary>
internal static class DistributionWarnings
{
    private const double MostShotsSeenOnce = 0.8;

    /// <summary>Counts are held as real numbers. One below this is a single shot.</summary>
    private const double SeenOnceBelow = 1.5;

    /// <summary>Readout errors commonly drift by this share of themselves.</summary>
    private const double UsualDrift = 0.1;

    private const double MostUnwarnedInflation = 1.25;

    private const double LeastUnwarnedShare = 0.5;

    public static IEnumerable<Warning> Of(DistributionEstimate estimate, Counts counts, DistributionEstimator asked) =>
        [.. estimate.IsMixture ? OfMixture(counts, estimate) : TooFewShots(counts), .. OfChoice(estimate, asked)];

    /// <summary>For the inverse, which can return only what was read.</summary>
    public static IEnumerable<Warning> TooFewShots(Counts counts)
    {
        var seenOnce = (double)counts.Outcomes.Weights.Count(weight => weight < SeenOnceBelow) / counts.Shots;
        return TooFewShots(seenOnce, "gave an outcome seen only once, so the inverse", counts.Width);
    }

    private static IEnumerable<Warning> OfMixture(Counts counts, DistributionEstimate mixture)
    {
        var withoutPeaks = TooFewShots(counts, mixture.Probabilities.Values).ToList();
        return withoutPeaks.Count > 0 ? withoutPeaks : SensitivePeaks(mixture.MisreadsAtPeak);
    }

    /// <summary>The counts show only the sum of true flips and misreads, so no test of them can replace this.</summary>
    private static IEnumerable<Warning> SensitivePeaks(double misreads)
    {
        var inflation = Math.Exp(UsualDrift * misreads);
        if (inflation <= MostUnwarnedInflation)
            yield break;
        var message = string.Create(
            CultureInfo.InvariantCulture,
            $"A shot of a peak has about {misreads:F1} misread bits, and only the calibration tells those from true "
                + $"flips. If its errors are {100 * UsualDrift:F0}% off, a peak's height can be off by a factor of "
                + $"{inflation:G2}. Calibrate close to the run, and publish heights as observables."
        );
        yield return WarningCode.SensitivePeaks.Saying(message);
    }

    /// <summary>For the mixture, which gathers the misreadings of each outcome.</summary>
    private static IEnumerable<Warning> TooFewShots(Counts counts, IEnumerable<double> probabilities)
    {
        var alone = probabilities.Where(probability => probability * counts.Shots < SeenOnceBelow).Sum();
        return TooFewShots(alone, "share their outcome with no other, so even the mixture", counts.Width);
    }

    private static IEnumerable<Warning> TooFewShots(double loneShare, string finding, int width)
    {
        if (loneShare > MostShotsSeenOnce)
        {
            var message = string.Create(
                CultureInfo.InvariantCulture,
                $"{100 * loneShare:F0}% of the shots {finding} cannot recover the distribution of {width} bits. "
                    + $"Use observables or marginals, or take more shots."
            );
            yield return WarningCode.TooFewShots.Saying(message);
        }
    }

    private static IEnumerable<Warning> OfChoice(DistributionEstimate estimate, DistributionEstimator asked)
    {
        if (asked == DistributionEstimator.Mixture && estimate.Obstacle is { } obstacle)
            yield return WarningCode.MixtureUnavailable.Saying($"The inverse was used. {obstacle}");
        if (estimate.SafeShare >= LeastUnwarnedShare)
            yield break;
        var consequence =
            asked == DistributionEstimator.Inverse
                ? "the raw counts are probably nearer the truth"
                : "they were left near the raw counts";
        yield return WarningCode.NoisyInverse.Saying(
            "With so few shots for each outcome, the inverse adds more noise to the probabilities than it removes "
                + $"error, so {consequence}. Take more shots, or compute figures from quasiProbabilities, observables "
                + "or marginals."
        );
    }
}
