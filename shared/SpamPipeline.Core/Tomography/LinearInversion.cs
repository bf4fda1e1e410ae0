using System.Numerics.Tensors;
using SpamPipeline.Core.Knowledge;
using SpamPipeline.Core.Mitigation.Shots;
using SpamPipeline.Core.Numerics;

namespace SpamPipeline.Core.Tomography;

/// <summary>An operator's expectation by linear inversion.</summary>
/// <param name="Value">The estimate.</param>
/// <param name="ShotVariance">Its variance from the state's counts.</param>
/// <param name="CalibrationVariance">Its variance from the calibration's counts.</param>
/// <param name="ShotStep">The most that one shot can move it.</param>
internal sealed record LinearEstimate(double Value, double ShotVariance, double CalibrationVariance, double ShotStep)
{
    public double Variance => ShotVariance + CalibrationVariance;
}

/// <summary>
/// Estimates that are linear in the frequencies. They are not held to what is physical, so they have no bias, and their
/// errors follow from the counts. One costs about as much as one step of the likelihood's search.
/// </summary>
internal sealed class LinearInversion
{
    private readonly DetectorModel _detector;
    private readonly List<Basis> _bases;

    public LinearInversion(DetectorModel detector, TomographyData data)
    {
        _detector = detector;
        _bases = [.. data.Rows(detector.Blocks).Zip(data.ByBasis, (rows, counts) => new Basis(rows, counts))];
        Coordinates = Invert(basis => basis.Counts);
    }

    /// <summary>The estimate of the state's Pauli coordinates.</summary>
    public double[] Coordinates { get; }

    public double Shots => _bases.Sum(basis => basis.Shots);

    /// <summary>Estimates the sum of the coordinates with these <see cref="DetectorModel.Weights"/>.</summary>
    public LinearEstimate Of(double[] weights)
    {
        var scores = _detector.Inverse.ApplyTransposed(weights);
        var noises = _bases.ConvertAll(basis => basis.Noise(scores));
        var step = noises.Max(noise => noise.Step);
        return new LinearEstimate(
            TensorPrimitives.Dot<double>(weights, Coordinates),
            ShotRows.WithUnseenShots(noises.Sum(noise => noise.Variance), step),
            CalibrationVariance(weights),
            step
        );
    }

    /// <summary>How much of that sum rests on each qubit's errors.</summary>
    public IEnumerable<Exposure> Exposures(double[] weights)
    {
        foreach (var (index, block) in _detector.Blocks.Index().Where(each => each.Item.Source != DetectorSource.None))
        {
            var slopes = _detector.SlopesByElements(index, weights, Coordinates);
            foreach (var (member, qubit) in block.Qubits.Index())
            {
                double ByError(int value) => Response(slopes, block.SlopesByError(member, value));
                yield return Exposure.Of(qubit, ByError(0), ByError(1), block.Fit?.MeasuredAt);
            }
        }
    }

    /// <summary>The coordinates that as many fresh shots of a state would give.</summary>
    public double[] Redraw(double[] state, Random random)
    {
        var probabilities = _detector.Measurement.Apply(state);
        double[] Draw(Basis basis)
        {
            var own = Array.ConvertAll(basis.Rows, row => Math.Max(0, probabilities[row]));
            var drawn = Sampling.Multinomial(random, (long)Math.Ceiling(basis.Shots), own);
            return [.. drawn.Select(count => (double)count)];
        }

        return Invert(Draw);
    }

    private static double Response(double[][] slopes, double[][] change) =>
        slopes.Zip(change, (slope, move) => TensorPrimitives.Dot<double>(slope, move)).Sum();

    /// <summary>
    /// A qubit and its ancilla are measured by the same counts. Only a covariance that adds is counted, since a POVM
    /// may rest on an older δ_SP than the one that it belongs to.
    /// </summary>
    private static double AncillaVariance(Dictionary<int, (QubitCalibration Qubit, double[] Slopes)> inputs)
    {
        var variance = 0.0;
        foreach (var (qubit, slopes) in inputs.Values)
        {
            if (qubit is not { AncillaCovariance: { } covariance, Separate.Ancilla: var number })
                continue;
            if (!inputs.TryGetValue(number, out var ancilla))
                continue;
            var isMutual =
                ancilla.Qubit.AncillaCovariance is not null && ancilla.Qubit.Separate?.Ancilla == qubit.Qubit;
            var shared = QubitCalibration.Bilinear(slopes, covariance, ancilla.Slopes);
            variance += Math.Max(0, isMutual ? shared : 2 * shared);
        }

        return variance;
    }

    private double CalibrationVariance(double[] weights)
    {
        var variance = 0.0;
        var inputs = new Dictionary<int, (QubitCalibration Qubit, double[] Slopes)>();
        foreach (var (index, block) in _detector.Blocks.Index())
        {
            var slopes = _detector.SlopesByElements(index, weights, Coordinates);
            variance += block.Errors.Sum(error => Math.Pow(Response(slopes, error), 2));
            foreach (var (member, qubit) in block.Qubits.Index())
                inputs[qubit.Qubit] = (qubit, [.. block.Slopes(member).Select(change => Response(slopes, change))]);
        }

        return variance + AncillaVariance(inputs);
    }

    private double[] Invert(Func<Basis, double[]> countsOf)
    {
        var frequencies = new double[_bases.Sum(basis => basis.Rows.Length)];
        foreach (var basis in _bases)
        {
            var counts = countsOf(basis);
            var shots = counts.Sum();
            for (var outcome = 0; outcome < counts.Length; outcome++)
                frequencies[basis.Rows[outcome]] = counts[outcome] / shots;
        }

        return _detector.Inverse.Apply(frequencies);
    }

    private sealed record Basis(int[] Rows, double[] Counts)
    {
        public double Shots { get; } = Counts.Sum();

        /// <summary>The variance of its shots' mean score, and the most that one shot can move that mean.</summary>
        public (double Variance, double Step) Noise(double[] scores)
        {
            // A lone shot has no spread about its own mean, so it is taken about zero.
            var own = Array.ConvertAll(Rows, row => scores[row]);
            var centre = Shots > 1 ? TensorPrimitives.Dot<double>(own, Counts) / Shots : 0;
            TensorPrimitives.Subtract<double>(own, centre, own);
            TensorPrimitives.Multiply<double>(own, own, own);
            var variance = TensorPrimitives.Dot<double>(own, Counts) / Math.Max(1, Shots - 1) / Shots;
            return (variance, Math.Sqrt(own.Max()) / Shots);
        }
    }
}
