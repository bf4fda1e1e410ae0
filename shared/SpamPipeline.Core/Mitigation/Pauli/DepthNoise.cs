using System.Numerics.Tensors;
using MathNet.Numerics.LinearAlgebra;
using SpamPipeline.Core.Knowledge;
using SpamPipeline.Core.Numerics;

namespace SpamPipeline.Core.Mitigation.Pauli;

/// <summary>
/// Shaib et al.'s Q_m for some qubits: the chance of reading each outcome, for each ideal one, after so many layers.
/// </summary>
internal sealed class DepthNoise
{
    /// <summary>A parity of which less than this is left cannot be recovered.</summary>
    private const double LeastSignal = 1e-4;

    /// <summary>Nor can a qubit of which less than this is left.</summary>
    private const double LeastQubitSignal = 0.05;

    private readonly IReadOnlyList<int> _qubits;
    private readonly int _depth;
    private readonly AveragedModel _averaged;

    /// <summary>Q in full, if each input has its own SPAM factors.</summary>
    private readonly Matrix<double>? _byInput;

    public DepthNoise(KnownErrors known, IReadOnlyList<int> qubits, int depth, PauliSpam spam)
    {
        _qubits = qubits;
        _depth = depth;
        QubitCalibration[] used = [.. qubits.Select(known.Usable)];
        var wantsInputs = spam == PauliSpam.Input;
        var parts = wantsInputs
            ? [GroupCover.WithEveryInput(known.Calibration, qubits)]
            : GroupCover.Tree(known.Calibration, qubits);
        _averaged = new AveragedModel(used, parts, depth);
        if (!wantsInputs || Readouts.Any(readout => readout.Contradicts(qubits.Count)))
            return;

        Inputs = new InputDependence(parts[0], depth);
        var columns = Enumerable.Range(0, 1 << qubits.Count).Select(Channel.Column);
        _byInput = Matrix<double>.Build.DenseOfColumnArrays(columns) + Inputs.Matrix;
    }

    /// <summary>Each qubit in each group that the noise rests on.</summary>
    public IEnumerable<PauliReadout> Readouts => _averaged.Readouts;

    /// <summary>Null unless each input's factors were asked for, and still hold.</summary>
    public InputDependence? Inputs { get; }

    private AveragedChannel Channel => _averaged.Channel;

    /// <summary>What an ideal outcome becomes.</summary>
    public double[] Predict(int input) => Simplex.Project(_byInput?.Column(input).ToArray() ?? Channel.Column(input));

    /// <exception cref="InvalidInputException">Q cannot be inverted.</exception>
    public void CheckRecoverable()
    {
        foreach (var (bit, qubit) in _qubits.Index())
        {
            Require.That(
                Channel.Parities[1 << bit] > LeastQubitSignal,
                $"At depth {_depth} too little of qubit {qubit}'s signal is left to recover."
            );
        }

        Require.That(
            Channel.Parities.Min() >= LeastSignal,
            $"At depth {_depth} too little of the signal is left to recover; mitigate fewer bits."
        );
        Require.That(
            _byInput is null || _byInput.ConditionNumber() < 1 / LeastSignal,
            $"At depth {_depth} too little of the signal is left to recover."
        );
    }

    /// <summary>Q⁻¹ times a distribution.</summary>
    public double[] Invert(double[] read) => _byInput is null ? Channel.Invert(read) : Solve(_byInput, read);

    /// <summary>From an observable's value at each ideal outcome, what a shot with each outcome counts for.</summary>
    public double[] PerShot(double[] values) =>
        _byInput is null ? Channel.InvertTransposed(values) : Solve(_byInput.Transpose(), values);

    /// <summary>
    /// How the reading of an ideal distribution moves with each independent standard error of the averaged model.
    /// </summary>
    public double[][] Shifts(double[] ideal)
    {
        var centre = Channel.Apply(ideal);
        return [.. _averaged.Deviations().Select(ShiftUnder)];

        double[] ShiftUnder(AveragedChannel moved)
        {
            var read = moved.Apply(ideal);
            TensorPrimitives.Subtract<double>(read, centre, read);
            return read;
        }
    }

    private static double[] Solve(Matrix<double> matrix, double[] values) =>
        matrix.Solve(Vector<double>.Build.DenseOfArray(values)).ToArray();
}
