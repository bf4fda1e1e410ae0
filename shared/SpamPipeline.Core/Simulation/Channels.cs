using System.Numerics;
using MathNet.Numerics.LinearAlgebra;
using SpamPipeline.Core.Circuits;
using SpamPipeline.Core.Devices.Noise;

namespace SpamPipeline.Core.Simulation;

/// <summary>
/// Pauli transfer matrices of the noisy native gates. In a two-qubit index, the first operand is the high digit.
/// </summary>
internal static class Channels
{
    private const string Letters = "IXYZ";
    private const int Identity = 0;
    private const int Z = 3;
    private const int PaulisOnOne = 4;
    private const int PaulisOnTwo = PaulisOnOne * PaulisOnOne;

    /// <summary>The size of two qubits' state space, and so the trace of a Pauli's square.</summary>
    private const int Dimension = 4;

    private static readonly Matrix<Complex>[] OneQubitPaulis =
    [
        Square(1, 0, 0, 1),
        Square(0, 1, 1, 0),
        Square(0, -Complex.ImaginaryOne, Complex.ImaginaryOne, 0),
        Square(1, 0, 0, -1),
    ];

    private static readonly Matrix<Complex>[] TwoQubitPaulis =
    [
        .. OneQubitPaulis.SelectMany(first => OneQubitPaulis.Select(first.KroneckerProduct)),
    ];

    private static readonly Dictionary<Gate, Matrix<double>> Ideal = new()
    {
        [Gate.Cx] = Transfer((Pauli("II") + Pauli("ZI") + Pauli("IX") - Pauli("ZX")) / 2),
        [Gate.Cz] = Transfer((Pauli("II") + Pauli("ZI") + Pauli("IZ") - Pauli("ZZ")) / 2),
        [Gate.Ecr] = Transfer((Pauli("XI") - Pauli("YX")) / Math.Sqrt(2)),
    };

    /// <summary>A pulse of some quarter turns about X.</summary>
    public static Matrix<double> Pulse(QubitNoise noise, int quarterTurns)
    {
        var (sin, cos) = Math.SinCos(quarterTurns * (Math.PI / 2 + noise.OverRotation));
        var keep = 1 - noise.Depolarizing;
        double[,] rotation =
        {
            { 1, 0, 0, 0 },
            { 0, keep, 0, 0 },
            { 0, 0, keep * cos, -keep * sin },
            { 0, 0, keep * sin, keep * cos },
        };
        return noise.Relaxation(noise.GateTime) * Matrix<double>.Build.DenseOfArray(rotation);
    }

    /// <summary>The probability that a noisy X leaves a qubit in 1, from 0 and from 1.</summary>
    public static double[] OnesAfterX(QubitNoise noise)
    {
        var pulse = Pulse(noise, quarterTurns: 2);
        double From(double z) => Math.Clamp((1 - pulse[Z, Identity] - pulse[Z, Z] * z) / 2, 0, 1);
        return [From(1), From(-1)];
    }

    /// <summary>The gate with its over-rotation, then its Pauli errors and both qubits' relaxation.</summary>
    public static Matrix<double> Entangler(Gate gate, CouplerNoise noise, QubitNoise first, QubitNoise second)
    {
        var rotation = Ideal[gate];
        if (noise.OverRotation != 0)
            rotation *= OverRotation(gate, noise.OverRotation);
        var fidelities = Enumerable.Range(0, PaulisOnTwo).Select(pauli => Fidelity(noise, pauli)).ToArray();
        var pauliErrors = Matrix<double>.Build.DiagonalOfDiagonalArray(fidelities);
        var relaxation = first.Relaxation(noise.GateTime).KroneckerProduct(second.Relaxation(noise.GateTime));
        return relaxation * pauliErrors * rotation;
    }

    private static Matrix<double> OverRotation(Gate gate, double angle)
    {
        var axis = Pauli(gate == Gate.Cz ? "ZZ" : "ZX");
        var (sin, cos) = Math.SinCos(angle / 2);
        return Transfer(Pauli("II") * cos - axis * new Complex(0, sin));
    }

    /// <summary>
    /// The share of a Pauli's coefficient that survives the errors, which flip it if they anticommute.
    /// </summary>
    private static double Fidelity(CouplerNoise noise, int pauli)
    {
        if (pauli == Identity)
            return 1;
        var errors = noise.Pauli ?? new Dictionary<string, double>();
        var flips = errors.Where(error => Anticommute(Index(error.Key), pauli)).Sum(error => error.Value);
        var depolarized = noise.Depolarizing * PaulisOnTwo / (PaulisOnTwo - 1);
        return 1 - 2 * flips - depolarized;
    }

    private static bool Anticommute(int a, int b)
    {
        var onFirst = AnticommuteOnOne(a / PaulisOnOne, b / PaulisOnOne);
        var onSecond = AnticommuteOnOne(a % PaulisOnOne, b % PaulisOnOne);
        return onFirst != onSecond;
    }

    private static bool AnticommuteOnOne(int a, int b) => a != Identity && b != Identity && a != b;

    private static int Index(string letters) => PaulisOnOne * Letters.IndexOf(letters[0]) + Letters.IndexOf(letters[1]);

    private static Matrix<Complex> Pauli(string letters) => TwoQubitPaulis[Index(letters)];

    private static Matrix<Complex> Square(params Complex[] rows) => Matrix<Complex>.Build.DenseOfRowMajor(2, 2, rows);

    private static Matrix<double> Transfer(Matrix<Complex> unitary)
    {
        var images = Array.ConvertAll(TwoQubitPaulis, pauli => unitary * pauli * unitary.ConjugateTranspose());
        return Matrix<double>.Build.Dense(PaulisOnTwo, PaulisOnTwo, (row, column) =>
            (TwoQubitPaulis[row] * images[column]).Trace().Real / Dimension
        );
    }
}
