using System.Numerics.Tensors;
using SpamPipeline.Core.Mitigation.Distributions;

namespace SpamPipeline.Core.Mitigation.Pauli;

/// <summary>One circuit's counts with the noise of its depth undone, and the estimates that follow from them.</summary>
internal sealed class PauliInverse
{
    private readonly Counts _counts;
    private readonly DepthNoise _noise;
    private readonly double[] _frequencies;
    private readonly double[] _ideal;
    private readonly Lazy<double[][]> _shifts;

    public PauliInverse(Counts counts, DepthNoise noise)
    {
        noise.CheckRecoverable();
        _counts = counts;
        _noise = noise;
        _frequencies = Array.ConvertAll(counts.Outcomes.ToDense(), count => count / counts.Shots);
        _ideal = noise.Invert(_frequencies);
        _shifts = new(() => noise.Shifts(_ideal));
    }

    public DistributionEstimate ToDistribution() => Distribution.OfEveryOutcome(_ideal, _counts);

    public Expectation Expect(Observable observable)
    {
        var perShot = _noise.PerShot(ValueAtEachOutcome(observable, _counts));
        var value = MeanOverShots(perShot);
        var squaredDeviations = Array.ConvertAll(perShot, each => (each - value) * (each - value));
        var sumOfSquares = _counts.Shots * MeanOverShots(squaredDeviations);
        var step = (perShot.Max() - perShot.Min()) * StepShare(observable);
        var shotVariance = Expectations.ShotVariance(sumOfSquares, step, _counts);
        var result = Expectations.WithErrors(observable, value, shotVariance, CalibrationVariance(perShot));

        // An input has few shots in the sweep, so a rare one there can move the value more than one here.
        var shotShare = Math.Max(1.0 / _counts.Shots, _noise.Inputs?.ShotShare ?? 0);
        return result with { ShotStep = step * shotShare };
    }

    /// <summary>
    /// The share of its spread by which one rare shot moves a sum. The terms' steps add in quadrature, as in the
    /// other methods.
    /// </summary>
    private static double StepShare(Observable observable)
    {
        var ranges = observable
            .Terms.Where(term => term.Letters.Any(letter => letter != 'I'))
            .Select(term => Math.Abs(term.Weight) * (term.Letters.Contains('Z') ? 2 : 1))
            .ToList();
        var total = ranges.Sum();
        return total > 0 ? Math.Sqrt(ranges.Sum(range => Math.Pow(range / total, 2))) : 0;
    }

    private double MeanOverShots(double[] byOutcome) => TensorPrimitives.Dot<double>(byOutcome, _frequencies);

    private double CalibrationVariance(double[] perShot)
    {
        var ofAveraged = _shifts.Value.Sum(shift => Math.Pow(TensorPrimitives.Dot<double>(perShot, shift), 2));
        return ofAveraged + (_noise.Inputs?.Variance(perShot, _ideal) ?? 0);
    }

    private static double[] ValueAtEachOutcome(Observable observable, Counts counts)
    {
        var values = new double[1 << counts.Width];
        foreach (var (letters, weight) in observable.Terms)
        {
            Cancellation.Check();
            ProductTerm.CheckWidth(letters, counts.Width);
            var zBits = BitsWith('Z', letters, counts);
            var oneBits = BitsWith('1', letters, counts);
            var projectedBits = BitsWith('0', letters, counts) | oneBits;
            for (var outcome = 0; outcome < values.Length; outcome++)
            {
                var passesProjectors = (outcome & projectedBits) == oneBits;
                if (!passesProjectors)
                    continue;
                var hasEvenParity = int.PopCount(outcome & zBits) % 2 == 0;
                values[outcome] += hasEvenParity ? weight : -weight;
            }
        }

        return values;
    }

    /// <summary>A mask of the bits at which a term has the given letter.</summary>
    private static int BitsWith(char letter, string letters, Counts counts)
    {
        var mask = 0;
        for (var digit = 0; digit < letters.Length; digit++)
        {
            if (letters[digit] == letter)
                mask |= 1 << counts.Style.BitAt(digit, counts.Width);
        }

        return mask;
    }
}
