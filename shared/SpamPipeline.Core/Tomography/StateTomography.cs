using System.Numerics;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Statistics;
using SpamPipeline.Core.Circuits;
using SpamPipeline.Core.Devices;
using SpamPipeline.Core.Mitigation;
using SpamPipeline.Core.Numerics;

namespace SpamPipeline.Core.Tomography;

/// <summary>State tomography through the real detector (Aasen et al.). The detector enters the likelihood; nothing is inverted.</summary>
internal static class StateTomography
{
    private const int MostQubits = 6;
    private const int MostBayesianQubits = 2;

    /// <summary>The 3ⁿ bases to measure in, each with the gates that turn it to Z.</summary>
    /// <param name="qubits">The physical qubit measured into each classical bit.</param>
    /// <param name="bitOrder">Which end of a basis's name is bit 0.</param>
    /// <exception cref="InvalidInputException">There are more than six qubits, or one is repeated.</exception>
    public static IReadOnlyList<BasisRotation> Bases(IReadOnlyList<int> qubits, BitOrder bitOrder = BitOrder.Right)
    {
        Require.That(
            qubits.Count is >= 1 and <= MostQubits && qubits.Distinct().Count() == qubits.Count,
            $"Tomography takes 1 to {MostQubits} qubits, each once."
        );
        return
        [
            .. Enumerable
                .Range(0, (int)Math.Pow(3, qubits.Count))
                .Select(index =>
                {
                    char[] axes = [.. qubits.Select((_, bit) => "XYZ"[index / (int)Math.Pow(3, bit) % 3])];
                    var gates = qubits
                        .Zip(axes)
                        .Aggregate(new NativeGates(new Device()).Circuit(), (circuit, entry) =>
                            circuit.ToZ(entry.First, entry.Second)
                        );
                    return new BasisRotation(
                        string.Concat(bitOrder == BitOrder.Left ? axes : axes.Reverse()),
                        OpenQasm.Statements(gates.Measure().Operations)
                    );
                }),
        ];
    }

    /// <summary>Reconstructs a state.</summary>
    /// <param name="calibration">The device's errors.</param>
    /// <param name="qubits">The physical qubit measured into each classical bit.</param>
    /// <param name="settings">The counts in every one of <see cref="Bases"/>. A repeated basis adds its counts.</param>
    /// <param name="options">The estimator, the detector and a target state.</param>
    /// <exception cref="InvalidInputException">A basis is missing, a width is wrong, or a qubit is dead.</exception>
    public static TomographyResult Reconstruct(
        Calibration calibration,
        IReadOnlyList<int> qubits,
        IEnumerable<BasisCounts> settings,
        TomographyOptions? options = null
    )
    {
        options ??= new TomographyOptions();
        var bayesian = options.Estimator == TomographyEstimator.Bme;
        Require.That(
            !bayesian || qubits.Count <= MostBayesianQubits,
            $"The Bayesian mean takes up to {MostBayesianQubits} qubits; use the mle estimator."
        );
        var mitigator = new Mitigator(calibration);
        var data = new TomographyData(qubits, settings);
        var blocks = DetectorBlock.For(mitigator.Calibration, [.. qubits.Select(mitigator.Usable)], options.Detector);
        var target = options.Target is null ? null : Target(options.Target, 1 << qubits.Count);
        var effects = blocks.ConvertAll(block => DetectorBlock.Effects(block.Elements));
        var (measurement, counts) = (new ProductMeasurement(effects), data.InOrderOf(blocks));

        // The fit holds the qubits block by block; the result has them in the request's order.
        int[] bits = [.. blocks.SelectMany(block => block.Bits)];
        int[] places =
        [
            .. Enumerable
                .Range(0, 1 << 2 * bits.Length)
                .Select(pauli => bits.Select((bit, digit) => (pauli >> 2 * bit & 3) << 2 * digit).Sum()),
        ];
        Matrix<Complex> State(double[] coordinates) =>
            Hermitian.FromPauli(Array.ConvertAll(places, place => coordinates[place]));

        var estimate = MaximumLikelihood.State(measurement, counts, qubits.Count);
        var samples = bayesian
            ? new BayesianMean(measurement.ToMatrix(), counts, Seeds.Stream(0, "tomography")).Draw(estimate)
            : null;
        estimate = samples is null ? estimate : [.. estimate.Select((_, i) => samples.Average(sample => sample[i]))];
        var state = State(estimate);
        var result = new TomographyResult(
            mitigator.Reference,
            options.Estimator,
            ComplexMatrix.Of(state),
            Purity(state)
        )
        {
            Fidelity = target is null ? null : Math.Min(1, Hermitian.Fidelity(target, state)),
            Detectors =
            [
                .. blocks.Select(block => new DetectorUsed([.. block.Bits.Select(bit => qubits[bit])], block.Source)),
            ],
            Warnings =
            [
                .. Warnings.Stale(
                    blocks.Select(block =>
                        block.MeasuredAt ?? (block.Source == DetectorSource.None ? null : calibration.MeasuredAt)
                    ),
                    options.CountsTime
                ),
            ],
        };
        if (samples is null)
            return result;

        var (drawn, shifts) = (
            samples.ConvertAll(State),
            CalibrationShifts(blocks, effects, estimate).Select(State).ToList()
        );
        double Error(Func<Matrix<Complex>, double> value) =>
            Math.Sqrt(
                drawn.Select(value).Variance()
                    + shifts.Sum(shift => Math.Pow((value(state + shift) - value(state - shift)) / 2, 2))
            );
        double[][] Errors(Func<Complex, double> part) =>
            Matrix<double>
                .Build.Dense(state.RowCount, state.RowCount, (row, column) => Error(each => part(each[row, column])))
                .ToRowArrays();
        return result with
        {
            StdErrors = new ComplexMatrix(Errors(entry => entry.Real), Errors(entry => entry.Imaginary)),
            PurityStdError = Error(Purity),
            FidelityStdError = target is null ? null : Error(each => Hermitian.Fidelity(target, each)),
        };
    }

    private static double Purity(Matrix<Complex> state) => Math.Pow(state.FrobeniusNorm(), 2);

    /// <summary>How each of the detectors' errors would move a linear estimate of the state.</summary>
    private static IEnumerable<double[]> CalibrationShifts(
        List<DetectorBlock> blocks,
        List<Matrix<double>> effects,
        double[] state
    )
    {
        var inverse = new ProductMeasurement(effects.ConvertAll(block => block.PseudoInverse()));
        return blocks.SelectMany(
            (block, index) =>
                block.Errors.Select(error =>
                    inverse.Apply(
                        new ProductMeasurement([
                            .. effects[..index],
                            DetectorBlock.Effects(error),
                            .. effects[(index + 1)..],
                        ]).Apply(state)
                    )
                )
        );
    }

    private static Matrix<Complex> Target(ComplexMatrix target, int size)
    {
        var matrix = target.Positive(size, "The target");
        Require.That(
            Math.Abs(matrix.Trace().Real - 1) < 1e-2,
            $"The target is not normalized: its trace is {matrix.Trace().Real:G4}."
        );
        return matrix / matrix.Trace();
    }
}
