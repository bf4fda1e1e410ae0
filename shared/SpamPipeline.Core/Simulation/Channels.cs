using System.Numerics;
using MathNet.Numerics.LinearAlgebra;
using SpamPipeline.Core.Circuits;
using SpamPipeline.Core.Devices.Noise;

namespace SpamPipeline.Core.Simulation;

/// <summary>Pauli transfer matrices of the noisy native gates. In a two-qubit index, the first operand is the high digit.</summary>
internal static class Channels
{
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
        return noise.Relaxation(noise.GateTime)
            * Matrix<double>.Build.DenseOfArray(
                new[,]
                {
                    { 1, 0, 0, 0 },
                    { 0, keep, 0, 0 },
                    { 0, 0, keep * cos, -keep * sin },
                    { 0, 0, keep * sin, keep * cos },
                }
            );
    }

    public static Matrix<double> Entangler(Gate gate, CouplerNoise noise, QubitNoise first, QubitNoise second)
    {
        var channel = Ideal[gate];
        if (noise.OverRotation != 0)
        {
            var (sin, cos) = Math.SinCos(noise.OverRotation / 2);
            channel *= Transfer(Pauli("II") * cos - Pauli(gate == Gate.Cz ? "ZZ" : "ZX") * new Complex(0, sin));
        }

        var fidelities = new double[16];
        for (var pauli = 0; pauli < 16; pauli++)
        {
            var flips = (noise.Pauli ?? new Dictionary<string, double>())
                .Where(error => Anticommute(Index(error.Key), pauli))
                .Sum(error => error.Value);
            fidelities[pauli] = pauli == 0 ? 1 : 1 - 2 * flips - noise.Depolarizing * 16 / 15;
        }

        var relaxation = first.Relaxation(noise.GateTime).KroneckerProduct(second.Relaxation(noise.GateTime));
        return relaxation * Matrix<double>.Build.DiagonalOfDiagonalArray(fidelities) * channel;
    }

    private static bool Anticommute(int a, int b) => Differ(a >> 2, b >> 2) != Differ(a & 3, b & 3);

    private static bool Differ(int a, int b) => a != 0 && b != 0 && a != b;

    private static int Index(string letters) => 4 * "IXYZ".IndexOf(letters[0]) + "IXYZ".IndexOf(letters[1]);

    private static Matrix<Complex> Pauli(string letters) => TwoQubitPaulis[Index(letters)];

    private static Matrix<Complex> Square(params Complex[] rows) => Matrix<Complex>.Build.DenseOfRowMajor(2, 2, rows);

    private static Matrix<double> Transfer(Matrix<Complex> unitary)
    {
        var images = Array.ConvertAll(TwoQubitPaulis, pauli => unitary * pauli * unitary.ConjugateTranspose());
        return Matrix<double>.Build.Dense(16, 16, (row, column) =>
            (TwoQubitPaulis[row] * images[column]).Trace().Real / 4
        );
    }
}
