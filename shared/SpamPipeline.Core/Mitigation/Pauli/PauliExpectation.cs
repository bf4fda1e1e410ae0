using System.Numerics.Tensors;

namespace SpamPipeline.Core.Mitigation.Pauli;

/// <summary>An observable's value and error bars under the pauli method.</summary>
internal static class PauliExpectation
{
    public static Expectation Of(Observable observable, Counts counts, DepthNoise noise)
    {
        var frequencies = Frequencies(counts);
        var idealValues = ValueAtEachOutcome(observable, counts);

        // What a shot with each outcome counts for, once the noise is undone.
        var perShot = noise.Invert(idealValues, transposed: true);
        var value = MeanOverShots(perShot);
        var squaredDeviations = Array.ConvertAll(perShot, each => (each - value) * (each - value));
        var sumOfSquares = counts.Shots * MeanOverShots(squaredDeviations);
        var calibrationVariance = noise.Variance(idealValues, MeanOverShots);
        var shotVariance = Expectations.ShotVariance(sumOfSquares, observable.Range, counts);
        return Expectations.WithErrors(observable, value, shotVariance, calibrationVariance);

        double MeanOverShots(double[] byOutcome) => TensorPrimitives.Dot<double>(byOutcome, frequencies);
    }

    public static double[] Frequencies(Counts counts) =>
        Array.ConvertAll(counts.Outcomes.ToDense(), count => count / counts.Shots);

    private static double[] ValueAtEachOutcome(Observable observable, Counts counts)
    {
        var values = new double[1 << counts.Width];
        foreach (var (letters, weight) in observable.Terms)
        {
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
