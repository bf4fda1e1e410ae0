using SpamPipeline.Core.Diagnostics;
using SpamPipeline.Core.Mitigation.Distributions;
using SpamPipeline.Core.Numerics;
using static System.FormattableString;

namespace SpamPipeline.Core.Mitigation;

/// <summary>
/// Finds results that lie outside what is physical by more than their errors. That shows, from the counts alone, that
/// the calibration does not fit them.
/// </summary>
internal sealed class PhysicalRange
{
    private readonly List<Test> _tests = [];

    /// <summary>The number of values that might have failed, of which the tests may be only the likeliest.</summary>
    private int _candidates;

    public PhysicalRange(IReadOnlyList<Observable> observables, MitigationResult result)
    {
        foreach (var (observable, estimate) in observables.Zip(result.Expectations))
            _tests.Add(new Test(estimate, observable.Most - observable.Range, observable.Most));
        _tests.AddRange(result.Marginals.SelectMany(marginal => marginal.Estimates).Select(OfProbability));
        _candidates = _tests.Count;
    }

    public void AddOutcomes(DistributionEstimate distribution, Func<Observable, Expectation> expect)
    {
        _tests.AddRange(distribution.Suspects.Select(key => OfProbability(expect(Observable.Parse(key)))));
        _candidates += distribution.Outcomes;
    }

    public IEnumerable<Warning> Warnings()
    {
        var limit = Significance.MostStdErrors(_candidates);
        if (_tests.FirstOrDefault(test => test.StdErrorsOutside > limit) is not { Estimate: var estimate } failed)
            yield break;
        yield return WarningCode.OutOfRange.Saying(
            Invariant(
                $"{Require.Quote(estimate.Observable)} comes out at {estimate.Value:G4} ± {estimate.StdError:G2}, "
            )
                + Invariant($"outside its range of {failed.Least:G4} to {failed.Most:G4}, so too much was corrected. ")
                + "Check that the qubits and the bit order are right, and that the calibration is of this device at "
                + "the counts' time. The combined method also over-corrects entangled states, where readout does not."
        );
    }

    private static Test OfProbability(Expectation estimate) => new(estimate, Least: 0, Most: 1);

    private sealed record Test(Expectation Estimate, double Least, double Most)
    {
        /// <summary>
        /// At the edge of the range there would have been more shots of the rarer kind, and so more noise than the
        /// counts show. The test allows for them.
        /// </summary>
        public double StdErrorsOutside => Excess > 0 ? Excess / Math.Sqrt(VarianceAtEdge) : 0;

        private double VarianceAtEdge => Estimate.StdError * Estimate.StdError + Excess * Estimate.ShotStep;

        /// <summary>How far outside it lies, once the part of its interval that is not noise is allowed for.</summary>
        private double Excess
        {
            get
            {
                const double Rounding = 1e-9;
                var noise = Uncertain.Z95 * Estimate.StdError;
                var above = Estimate.Lower + noise - Most;
                var below = Least - (Estimate.Upper - noise);
                return Math.Max(above, below) - Rounding * Math.Max(Math.Abs(Least), Math.Abs(Most));
            }
        }
    }
}
