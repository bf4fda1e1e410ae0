using SpamPipeline.Core.Numerics;
using static System.FormattableString;

namespace SpamPipeline.Core.Mitigation;

/// <summary>Reasons to doubt a mitigated result.</summary>
internal static class Warnings
{
    private const double StaleHours = 24;
    private const double PoorContrast = 0.8;
    private const double MostShotsSeenOnce = 0.8;

    public static IEnumerable<Warning> Stale(IEnumerable<DateTimeOffset?> measured, DateTimeOffset? countsTime) =>
        measured.Max(time => (countsTime - time)?.Duration().TotalHours) is > StaleHours and var hours
            ?
            [
                new(
                    "staleCalibration",
                    Invariant(
                        $"Errors in use were measured {hours:F0} hours from the counts' time, and they drift. Run a sweep, or give the counts' time as at."
                    )
                ),
            ]
            : [];

    public static IEnumerable<Warning> For(
        Calibration calibration,
        Counts counts,
        Correction correction,
        MitigationOptions options,
        IReadOnlyList<Expectation> expectations
    )
    {
        var used = correction.Used.ToList();
        var times = used.SelectMany(qubit =>
            new[]
            {
                qubit.MeasuredAt ?? calibration.MeasuredAt,
                correction.Separates ? qubit.Preparation?.MeasuredAt : null,
            }
        );
        foreach (var stale in Stale(times, options.CountsTime))
            yield return stale;

        if (
            used.Where(qubit => qubit.Spam.Contrast < PoorContrast).Select(qubit => qubit.Qubit).ToList()
            is [_, ..] poor
        )
        {
            yield return new(
                "poorQubit",
                $"Qubit {Require.List(poor)} misreads over 10% of shots on average, which inflates the noise. Use other qubits if you can."
            );
        }

        var seenOnce = (double)counts.Outcomes.Weights.Count(weight => weight < 1.5) / counts.Shots;
        if (options.Distribution && seenOnce > MostShotsSeenOnce)
        {
            yield return new(
                "tooFewShots",
                Invariant(
                    $"{100 * seenOnce:F0}% of the shots gave an outcome seen only once, so no method recovers the distribution of {counts.Width} bits. Use observables or marginals, or take more shots."
                )
            );
        }

        foreach (
            var (observable, expectation) in options
                .Observables.Zip(expectations)
                .Where(pair => 2 * Uncertain.Z95 * pair.Second.StdError > pair.First.Range)
        )
        {
            yield return new(
                "uselessVariance",
                Invariant(
                    $"The standard error of {Require.Quote(observable.ToString())} is {expectation.StdError:G3}, so its 95% interval is wider than its whole range. Take more shots, or use fewer bits."
                )
            );
        }

        var unknown = used.Where(qubit =>
                qubit.Spam0!.StdError is null
                || qubit.Spam1!.StdError is null
                || (correction.Separates && qubit.Preparation!.StdError is null)
            )
            .ToList();
        if (unknown.Count > 0 && expectations.Count + options.Marginals.Count > 0)
        {
            yield return new(
                "calibrationErrorUnknown",
                $"The calibration has no standard errors for qubit {Require.List(unknown.Select(qubit => qubit.Qubit))}, so the error bars leave its uncertainty out. Import it with its shots, or run a sweep."
            );
        }

        if (correction.Method != MitigationMethod.Separate && options.Flipped.Count > 0)
            yield return new("flippedIgnored", "Only the separate method uses flipped circuits.");
        if (
            correction.Method == MitigationMethod.Separate
            && correction.Qubits.Except(correction.Expansion.Qubits).ToList() is [_, ..] unflipped
        )
        {
            yield return new(
                "partialPreparation",
                $"Qubit {Require.List(unflipped)} has no flipped circuit, so its preparation error remains."
            );
        }
    }
}
