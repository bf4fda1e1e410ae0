using System.Globalization;
using SpamPipeline.Core.Numerics;

namespace SpamPipeline.Core.Mitigation;

/// <summary>Reasons to doubt a mitigated result that lie in its counts, and not in its calibration.</summary>
internal static class ResultWarnings
{
    private const double MostShotsSeenOnce = 0.8;

    /// <summary>Counts are held as real numbers. One below this is a single shot.</summary>
    private const double SeenOnceBelow = 1.5;

    /// <summary>Readout errors commonly drift by this share of themselves.</summary>
    private const double UsualDrift = 0.1;

    private const double MostUnwarnedInflation = 1.25;

    public static List<Warning> For(Counts counts, MitigationOptions options, MitigationResult result)
    {
        var warnings = new List<Warning>();
        if (result.Distribution.IsMixture)
            warnings.AddRange(OfMixture(counts, result.Distribution));
        else if (options.Distribution)
            warnings.AddRange(TooFewShots(counts));
        warnings.AddRange(UselessVariances(options.Observables, result.Expectations));
        if (result.Method != MitigationMethod.Separate && options.Flipped.Count > 0)
            warnings.Add(new Warning("flippedIgnored", "Only the separate method uses flipped circuits."));
        return warnings;
    }

    /// <summary>What the separate method leaves of the preparation error.</summary>
    public static IEnumerable<Warning> OfFlips(Correction correction, IEnumerable<Expectation> expectations) =>
        correction.Method == MitigationMethod.Separate
            ? PartialPreparation(correction).Concat(HigherOrders(expectations))
            : [];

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
        yield return new Warning("sensitivePeaks", message);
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
            yield return new Warning("tooFewShots", message);
        }
    }

    private static IEnumerable<Warning> UselessVariances(
        IReadOnlyList<Observable> observables,
        IReadOnlyList<Expectation> expectations
    )
    {
        foreach (var (observable, expectation) in observables.Zip(expectations))
        {
            var intervalWidth = 2 * Uncertain.Z95 * expectation.StdError;
            if (intervalWidth <= observable.Range)
                continue;
            var message = string.Create(
                CultureInfo.InvariantCulture,
                $"The standard error of {Require.Quote(observable.ToString())} is {expectation.StdError:G3}, "
                    + $"so its 95% interval is wider than its whole range. Take more shots, or use fewer bits."
            );
            yield return new Warning("uselessVariance", message);
        }
    }

    private static IEnumerable<Warning> PartialPreparation(Correction correction)
    {
        var unflipped = correction.Qubits.Except(correction.Expansion.Qubits).ToList();
        if (unflipped.Count == 0)
            yield break;
        yield return new Warning(
            "partialPreparation",
            $"Qubit {Require.List(unflipped)} has no flipped circuit, so its preparation error remains."
        );
    }

    private static IEnumerable<Warning> HigherOrders(IEnumerable<Expectation> expectations)
    {
        if (expectations.FirstOrDefault(each => each.HigherOrderBias > each.StdError) is not { } biased)
            yield break;
        var message = string.Create(
            CultureInfo.InvariantCulture,
            $"Several qubits starting wrongly at once can shift {Require.Quote(biased.Observable)} by about "
                + $"{biased.HigherOrderBias:G2}. Its interval allows for that, and stdError does not. "
                + $"Add circuits that flip two or more qubits."
        );
        yield return new Warning("partialPreparation", message);
    }
}
