using SpamPipeline.Core.Calibrations;
using SpamPipeline.Core.Measurements;
using SpamPipeline.Core.Numerics;

namespace SpamPipeline.Core.Mitigation;

/// <summary>
/// Unbiased expectation values. The inverse of a product is the product of the inverses, so each shot
/// contributes a product of one factor for each bit, and the spread of those products is the shot noise.
/// </summary>
internal static class Expectations
{
    public static Expectation Of(Observable observable, Counts[] circuits, Correction correction)
    {
        var terms = observable
            .Terms.Select(term => new Term(term.Letters, term.Weight, circuits[0].Style, correction.Matrices))
            .ToList();
        var slopes = new double[2 * correction.Matrices.Length];
        var means = new double[circuits.Length];
        var (value, shotVariance) = (0.0, 0.0);
        foreach (var (index, circuit) in circuits.Index())
        {
            var (weight, counts) = (correction.Expansion.Weights[index], circuit.Outcomes.Weights);
            var values = new double[counts.Length];
            foreach (var term in terms)
                term.AddTo(values, slopes, circuit.Outcomes, weight / circuit.Shots);
            var mean = means[index] = values.Zip(counts, (each, count) => each * count).Sum() / circuit.Shots;
            var squares = values.Zip(counts, (each, count) => (each - mean) * (each - mean) * count).Sum();
            value += weight * mean;
            shotVariance += weight * weight * ShotVariance(squares, observable, circuit);
        }

        var calibration = new CalibrationResponse(correction, slopes, means);
        var result = WithErrors(observable, value, shotVariance, calibration.Variance);
        return result with
        {
            Lower = result.Lower + calibration.GateNoiseBelow,
            Upper = result.Upper + calibration.GateNoiseAbove,
        };
    }

    /// <summary>The variance of a mean, from the sum of its shots' squared deviations. Shots that all agree do not make it certain, so it allows for one that differs.</summary>
    public static double ShotVariance(double squares, Observable observable, Counts counts) =>
        Math.Max(
            squares,
            observable
                .Terms.Where(term => term.Letters.AsSpan().ContainsAnyExcept('I'))
                .Sum(term => term.Weight * term.Weight)
        )
        / Math.Max(1, counts.Shots - 1)
        / counts.Shots;

    public static Expectation WithErrors(
        Observable observable,
        double value,
        double shotVariance,
        double calibrationVariance
    )
    {
        var stdError = Math.Sqrt(shotVariance + calibrationVariance);
        Require.That(
            double.IsFinite(value + stdError),
            $"The estimate of {Require.Quote(observable.ToString())} overflows: its qubits' errors are too large for so many bits."
        );
        return new Expectation(observable.ToString(), value, stdError)
        {
            ShotError = Math.Sqrt(shotVariance),
            CalibrationError = Math.Sqrt(calibrationVariance),
            Lower = value - Uncertain.Z95 * stdError,
            Upper = value + Uncertain.Z95 * stdError,
        };
    }

    /// <summary>One product of letters, without its identities, whose factor is always 1.</summary>
    private sealed class Term
    {
        private readonly int[] _bits;
        private readonly ReadoutMatrix[] _matrices;

        // Two for each bit: the letter's true values, and its factors for reading 0 and 1.
        private readonly double[] _values;
        private readonly double[] _factors;

        public Term(string letters, double weight, KeyStyle style, ReadoutMatrix[] matrices)
        {
            Require.That(
                letters.Length == matrices.Length,
                $"The observable {Require.Quote(letters)} has {letters.Length} letters, but the keys have {matrices.Length} bits."
            );
            var active = letters.Index().Where(letter => letter.Item != 'I').ToList();
            (Weight, _matrices) = (weight, matrices);
            _bits = [.. active.Select(letter => style.BitAt(letter.Index, letters.Length))];
            _values =
            [
                .. active.SelectMany(letter =>
                    letter.Item switch
                    {
                        'Z' => [1, -1],
                        '0' => [1, 0],
                        _ => new double[] { 0, 1 },
                    }
                ),
            ];
            _factors = new double[_values.Length];
            for (var i = 0; i < _factors.Length; i++)
            {
                _factors[i] =
                    _values[i & ~1] * matrices[_bits[i / 2]].Inverse(0, i & 1)
                    + _values[i | 1] * matrices[_bits[i / 2]].Inverse(1, i & 1);
            }
        }

        public double Weight { get; }

        /// <summary>Adds the term's value for each outcome, and its scaled slopes by each bit's two errors.</summary>
        public void AddTo(double[] values, double[] slopes, Outcomes outcomes, double scale)
        {
            // For each bit and reading, the sum over shots of the product of all the other bits' factors.
            var others = new double[_factors.Length];
            var (before, chosen) = (new double[_bits.Length], new int[_bits.Length]);
            for (var i = 0; i < values.Length; i++)
            {
                var outcome = outcomes[i];
                var product = Weight;
                for (var k = 0; k < _bits.Length; k++)
                {
                    before[k] = product;
                    product *= _factors[chosen[k] = 2 * k + Bits.Get(outcome, _bits[k])];
                }

                values[i] += product;
                var after = outcomes.Weights[i] * scale;
                for (var k = _bits.Length - 1; k >= 0; k--)
                {
                    others[chosen[k]] += before[k] * after;
                    after *= _factors[chosen[k]];
                }
            }

            for (var i = 0; i < others.Length; i++)
            {
                var bit = _bits[i / 2];
                slopes[2 * bit] += others[i] * (_factors[i] - _values[i | 1]) / _matrices[bit].Contrast;
                slopes[2 * bit + 1] += others[i] * (_factors[i] - _values[i & ~1]) / _matrices[bit].Contrast;
            }
        }
    }
}
