using System.Globalization;
using SpamPipeline.Core.Numerics;

namespace SpamPipeline.Core.Mitigation;

/// <summary>Reasons to doubt a mitigated result.</summary>
internal static class Warnings
{
    private const double StaleHours = 24;
    private const double PoorContrast = 0.8;
    private const double MostShotsSeenOnce = 0.8;

    /// <summary>Counts are held as real numbers. One below this is a single shot.</summary>
    private const double SeenOnceBelow = 1.5;

    public static IEnumerable<Warning> For(
        Calibration calibration,
        Counts counts,
        Correction correction,
        MitigationOptions options,
        IReadOnlyList<Expectation> expectations
    )
    {
        var hasErrorBars = expectations.Count + options.Marginals.Count > 0;
        var warnings = new List<Warning>();
        warnings.AddRange(Stale(MeasurementTimes(calibration, correction), options.CountsTime));
        warnings.AddRange(PoorQubits(correction));
        if (options.Distribution)
            warnings.AddRange(TooFewShots(counts));
        warnings.AddRange(UselessVariances(options.Observables, expectations));
        if (hasErrorBars)
            warnings.AddRange(UnknownCalibrationErrors(correction));
        if (correction.Method == MitigationMethod.Separate)
            warnings.AddRange(PartialPreparation(correction));
        else if (options.Flipped.Count > 0)
            warnings.Add(new Warning("flippedIgnored", "Only the separate method uses flipped circuits."));
        return warnings;
    }

    public static IEnumerable<Warning> Stale(IEnumerable<DateTimeOffset?> measured, DateTimeOffset? countsTime)
    {
        var hours = measured.Max(time => (countsTime - time)?.Duration().TotalHours);
        if (hours is null or <= StaleHours)
            return [];
        var message = string.Create(
            CultureInfo.InvariantCulture,
            $"Errors in use were measured {hours:F0} hours from the counts' time, and they drift. "
                + $"Run a sweep, or give the counts' time as at."
        );
        return [new Warning("staleCalibration", message)];
    }

    private static IEnumerable<DateTimeOffset?> MeasurementTimes(Calibration calibration, Correction correction)
    {
        foreach (var qubit in correction.Used)
        {
            yield return qubit.MeasuredAt ?? calibration.MeasuredAt;
            if (correction.Separates)
                yield return qubit.Preparation?.MeasuredAt;
        }
    }

    private static IEnumerable<Warning> PoorQubits(Correction correction)
    {
        var poor = QubitsWhere(correction, qubit => qubit.Spam.Contrast < PoorContrast);
        if (poor.Count == 0)
            yield break;
        yield return new Warning(
            "poorQubit",
            $"Qubit {Require.List(poor)} misreads over 10% of shots on average, which inflates the noise. "
                + "Use other qubits if you can."
        );
    }

    private static IEnumerable<Warning> TooFewShots(Counts counts)
    {
        var seenOnce = (double)counts.Outcomes.Weights.Count(weight => weight < SeenOnceBelow) / counts.Shots;
        if (seenOnce > MostShotsSeenOnce)
        {
            var message = string.Create(
                CultureInfo.InvariantCulture,
                $"{100 * seenOnce:F0}% of the shots gave an outcome seen only once, so no method recovers the "
                    + $"distribution of {counts.Width} bits. Use observables or marginals, or take more shots."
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

    private static IEnumerable<Warning> UnknownCalibrationErrors(Correction correction)
    {
        bool LacksStdError(QubitCalibration qubit) =>
            qubit.Spam0!.StdError is null
            || qubit.Spam1!.StdError is null
            || (correction.Separates && qubit.Preparation!.StdError is null);

        var unknown = QubitsWhere(correction, LacksStdError);
        if (unknown.Count == 0)
            yield break;
        yield return new Warning(
            "calibrationErrorUnknown",
            $"The calibration has no standard errors for qubit {Require.List(unknown)}, "
                + "so the error bars leave its uncertainty out. Import it with its shots, or run a sweep."
        );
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

    private static List<int> QubitsWhere(Correction correction, Func<QubitCalibration, bool> condition) =>
        [.. correction.Used.Where(condition).Select(qubit => qubit.Qubit)];
}
