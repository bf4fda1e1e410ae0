using System.Globalization;
using SpamPipeline.Core.Diagnostics;
using SpamPipeline.Core.Mitigation.Distributions;
using SpamPipeline.Core.Numerics;

namespace SpamPipeline.Core.Mitigation;

/// <summary>Reasons to doubt a mitigated result that lie in its counts, and not in its calibration.</summary>
internal static class ResultWarnings
{
    public static List<Warning> For(Counts counts, MitigationOptions options, MitigationResult result)
    {
        var warnings = new List<Warning>();
        if (options.Distribution)
            warnings.AddRange(DistributionWarnings.Of(result.Distribution, counts, options.Estimator));
        warnings.AddRange(UselessVariances(options.Observables, result.Expectations));
        if (result.Method != MitigationMethod.Separate && options.Flipped.Count > 0)
            warnings.Add(WarningCode.FlippedIgnored.Saying("Only the separate method uses flipped circuits."));
        return warnings;
    }

    /// <summary>What the separate method leaves of the preparation error.</summary>
    public static IEnumerable<Warning> OfFlips(Correction correction, IEnumerable<Expectation> expectations) =>
        correction.Method == MitigationMethod.Separate
            ? PartialPreparation(correction).Concat(HigherOrders(expectations))
            : [];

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
            yield return WarningCode.UselessVariance.Saying(message);
        }
    }

    private static IEnumerable<Warning> PartialPreparation(Correction correction)
    {
        var unflipped = correction.Qubits.Except(correction.Expansion.Qubits).ToList();
        if (unflipped.Count == 0)
            yield break;
        yield return WarningCode.PartialPreparation.Saying(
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
        yield return WarningCode.PartialPreparation.Saying(message);
    }
}
