using SpamPipeline.Core.Diagnostics;
using SpamPipeline.Core.Measurements;
using SpamPipeline.Core.Mitigation.Distributions;
using SpamPipeline.Core.Mitigation.Models;
using SpamPipeline.Core.Mitigation.Observables;
using SpamPipeline.Core.Numerics;
using static System.FormattableString;

namespace SpamPipeline.Core.Mitigation;

/// <summary>
/// Finds results that lie outside what is physical by more than their errors. That shows, from the counts alone, that
/// the calibration does not fit them.
/// </summary>
internal static class PhysicalRange
{
    public static IEnumerable<Warning> Warnings(
        INoiseModel model,
        Counts counts,
        IReadOnlyList<BitObservable> observables,
        MitigationResult result
    )
    {
        // Drift, and a δ_SP that was inverted as a readout error, are what this test is meant to show.
        var allowsForPreparation = model.Method != MitigationMethod.Combined;
        Test Within(Expectation estimate, double least, double most) =>
            new(
                estimate,
                least,
                most,
                estimate.OfAssumptions + (allowsForPreparation ? estimate.OfPreparation : default)
            );
        Test OfProbability(Expectation estimate) => Within(estimate, least: 0, most: 1);
        List<Test> tests =
        [
            .. observables.Zip(result.Expectations, (each, estimate) => Within(estimate, each.Least, each.Most)),
            .. result.Marginals.SelectMany(marginal => marginal.Estimates).Select(OfProbability),
        ];

        // Any outcome might have failed, though only the likeliest to are tested.
        var limit = Significance.MostStdErrors(tests.Count + result.Distribution.Outcomes);
        tests.AddRange(Estimates.Of(Suspects(result.Distribution, counts), model).Select(OfProbability));
        if (tests.Find(test => test.StdErrorsOutside > limit) is not { Estimate: var estimate } failed)
            yield break;
        yield return WarningCode.OutOfRange.Saying(
            Invariant(
                $"{Require.Quote(estimate.Observable)} comes out at {estimate.Value:G4} ± {estimate.StdError:G2}, "
            )
                + Invariant($"outside its range of {failed.Least:G4} to {failed.Most:G4}, so too much was corrected. ")
                + "Check that the qubits and the bit order are right, and that the calibration is of this device at "
                + "the counts' time. An entangled state is also over-corrected until a sweep has measured δ_SP."
        );
    }

    private static List<BitObservable> Suspects(DistributionEstimate distribution, Counts counts) =>
        [
            .. distribution.Suspects.Select(keys =>
                Observable.Parse(keys).On(QubitMap.Of(Enumerable.Range(0, counts.Width)), counts.Style)
            ),
        ];

    private sealed record Test(Expectation Estimate, double Least, double Most, Leeway Allowed)
    {
        /// <summary>
        /// At the edge of the range there would have been more shots of the rarer kind, and so more noise than the
        /// counts show. The test allows for them.
        /// </summary>
        public double StdErrorsOutside => Excess > 0 ? Excess / Math.Sqrt(VarianceAtEdge) : 0;

        private double VarianceAtEdge => Estimate.StdError * Estimate.StdError + Excess * Estimate.ShotStep;

        private double Excess
        {
            get
            {
                const double Rounding = 1e-9;
                var above = Estimate.Value - Allowed.Below - Most;
                var below = Least - (Estimate.Value + Allowed.Above);
                return Math.Max(above, below) - Rounding * Math.Max(Math.Abs(Least), Math.Abs(Most));
            }
        }
    }
}
