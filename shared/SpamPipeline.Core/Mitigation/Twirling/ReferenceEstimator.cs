using MathNet.Numerics.Distributions;
using SpamPipeline.Core.Numerics;
using static System.FormattableString;

namespace SpamPipeline.Core.Mitigation.Twirling;

/// <summary>
/// Twirled readout error extinction (TREX; van den Berg, Minev and Temme). Twirling leaves each parity only shrunk,
/// whatever the correlations, so it is divided by the same parity of an empty circuit.
/// </summary>
internal sealed class ReferenceEstimator(Counts counts, Counts reference, Polarizations polarizations)
{
    /// <summary>A reference parity fewer standard errors above zero cannot be divided by.</summary>
    private const double LeastStdErrors = 3;

    private const double UpperQuantile = 0.975;

    /// <summary>With so many degrees of freedom, Student's distribution is the normal one.</summary>
    private const double NormalFreedom = 1000;

    private readonly Lazy<double> _leak = new(() => Math.Max(LeakOf(counts), LeakOf(reference)));

    /// <summary>The fewest standard errors by which a reference parity that was used lay above zero.</summary>
    public double WeakestReference { get; private set; } = double.PositiveInfinity;

    /// <summary>What each parity must be multiplied by, and the reference's parities behind that.</summary>
    public (double[] Gains, double[] OfReference) Gains(ParityFamily family, string subject)
    {
        var parities = family.Means(reference);
        var weakest = parities.Min();
        var stdError = Math.Sqrt(Math.Max(0, 1 - weakest * weakest) / reference.Shots);
        Require.That(
            weakest > LeastStdErrors * stdError,
            Invariant($"A parity of the reference that {subject} needs is {weakest:G3} ± {stdError:G2}, ")
                + "too near zero or below it to divide by. Check that the reference is the empty circuit and that its "
                + "masks are right; then take more shots of it, or use fewer bits."
        );
        WeakestReference = Math.Min(WeakestReference, weakest / stdError);
        return (
            [.. parities.Select((parity, subset) => polarizations.OfParity(family.BitsOf(subset)) / parity)],
            parities
        );
    }

    /// <summary>To first order the estimate is a mean over both circuits' shots, which gives its errors.</summary>
    public Expectation Expect(Observable observable)
    {
        var ofCounts = new ShotValues(counts);
        var ofReference = new ShotValues(reference);
        var slopes = new Dictionary<int, double>();
        var value = 0.0;
        foreach (var (letters, weight) in observable.Terms)
        {
            var family = new ParityFamily(letters, counts.Style, counts.Width);
            var (gains, divisors) = Gains(family, Require.Quote(observable.ToString()));
            double[] weights = [.. gains.Select((gain, subset) => weight * family.Coefficient(subset) * gain)];
            double[] parts = [.. family.Means(counts).Zip(weights, (mean, each) => mean * each)];
            value += parts.Sum();
            family.AddTo(ofCounts, weights);
            family.AddTo(ofReference, [.. parts.Zip(divisors, (part, divisor) => -part / divisor)]);
            AddPreparationSlopes(slopes, family, parts);
        }

        var shotVariance = ofCounts.ShotVariance();
        var referenceVariance = ofReference.ShotVariance();
        var scatter = Scatter([ofCounts, ofReference]);
        var calibrationVariance = referenceVariance + polarizations.Variance(slopes);
        var result = Expectations.WithErrors(observable, value, shotVariance + scatter.Variance, calibrationVariance);
        var margin = Quantile(scatter, result.StdError) * result.StdError;
        var (below, above) = polarizations.Shifts(slopes);
        return result with
        {
            Lower = value - margin + below,
            Upper = value + margin + above,
            ShotStep = ofCounts.Step / counts.Shots,
        };
    }

    private static double LeakOf(Counts circuit) =>
        circuit.Twirls is { HasMasks: true } twirls ? new MaskBalance(twirls, circuit.Width).Leak : 0;

    /// <summary>The scatter is known only from a few masks, which widens the interval (Satterthwaite).</summary>
    private static double Quantile((double Variance, int Masks) scatter, double stdError)
    {
        var share = scatter.Variance / (stdError * stdError);
        var freedom = (scatter.Masks - 1) / (share * share);
        return share > 0 && freedom < NormalFreedom ? StudentT.InvCDF(0, 1, freedom, UpperQuantile) : Uncertain.Z95;
    }

    private void AddPreparationSlopes(Dictionary<int, double> slopes, ParityFamily family, double[] parts)
    {
        foreach (var (subset, part) in parts.Index())
        {
            foreach (var qubit in polarizations.QubitsIn(family.BitsOf(subset)))
                slopes[qubit] = slopes.GetValueOrDefault(qubit) - 2 * part / polarizations.Of(qubit);
        }
    }

    /// <summary>
    /// What the choice of masks adds to the shot noise. A mask that both circuits share pulls them together, so its
    /// two pulls are added first.
    /// </summary>
    private (double Variance, int Masks) Scatter(ShotValues[] circuits)
    {
        var byMask = circuits.Where(circuit => circuit.IsByMask).ToList();
        var pulls = byMask
            .SelectMany(circuit => circuit.Pulls())
            .GroupBy(each => each.Key, (_, shared) => shared.Sum(each => each.Pull))
            .ToList();
        var excess = pulls.Sum(pull => pull * pull) - byMask.Sum(circuit => circuit.ShotVariance());
        return (_leak.Value * Math.Max(0, excess), pulls.Count);
    }
}
