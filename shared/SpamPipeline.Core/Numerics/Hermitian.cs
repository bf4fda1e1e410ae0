using System.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace SpamPipeline.Core.Numerics;

/// <summary>Hermitian matrices, and their real coordinates Tr(P·A) in the Pauli basis. Qubit k is base-4 digit k of P, in the order I, X, Y, Z.</summary>
internal static class Hermitian
{
    private static readonly Complex[] PowersOfI = [1, Complex.ImaginaryOne, -1, -Complex.ImaginaryOne];

    public static double[] Eigenvalues(Matrix<Complex> matrix) =>
        [.. Decompose(matrix).EigenValues.Select(value => value.Real)];

    /// <summary>The largest change that it can make to a probability.</summary>
    public static double Norm(Matrix<Complex> matrix) => Eigenvalues(matrix).Max(Math.Abs);

    public static Matrix<Complex> Map(Matrix<Complex> matrix, Func<double, double> function)
    {
        var parts = Decompose(matrix);
        return (
            parts.EigenVectors
            * Matrix<Complex>.Build.DenseOfDiagonalVector(
                parts.EigenValues.Map(value => (Complex)function(value.Real), Zeros.Include)
            )
        ).ConjugateTransposeAndMultiply(parts.EigenVectors);
    }

    /// <summary>(Tr √(√a·b·√a))².</summary>
    public static double Fidelity(Matrix<Complex> a, Matrix<Complex> b)
    {
        static double Root(double value) => value > 1e-14 ? Math.Sqrt(value) : 0;
        var root = Map(a, Root);
        return Math.Pow(Eigenvalues(root * b * root).Sum(Root), 2);
    }

    public static double[] ToPauli(Matrix<Complex> matrix)
    {
        var (size, entries) = (matrix.RowCount, matrix.AsColumnMajorArray() ?? matrix.ToColumnMajorArray());
        var traces = new double[size * size];
        for (var pauli = 0; pauli < traces.Length; pauli++)
        {
            var (x, z) = Masks(pauli);
            var sum = Complex.Zero;
            for (var row = 0; row < size; row++)
                sum += (1 - 2 * (BitOperations.PopCount((uint)(row & z)) & 1)) * entries[(row ^ x) * size + row];
            traces[pauli] = (PowersOfI[int.PopCount(x & z) & 3] * sum).Real;
        }

        return traces;
    }

    public static Matrix<Complex> FromPauli(double[] traces)
    {
        var size = 1 << int.Log2(traces.Length) / 2;
        var entries = new Complex[traces.Length];
        FromPauli(traces, entries);
        return Matrix<Complex>.Build.Dense(size, size, entries);
    }

    /// <summary>Writes the matrix by columns.</summary>
    public static void FromPauli(ReadOnlySpan<double> traces, Span<Complex> entries)
    {
        var size = 1 << int.Log2(traces.Length) / 2;
        entries.Clear();
        for (var pauli = 0; pauli < traces.Length; pauli++)
        {
            var (x, z) = Masks(pauli);
            var value = PowersOfI[int.PopCount(x & z) & 3] * (traces[pauli] / size);
            for (var column = 0; column < size; column++)
            {
                entries[column * size + (column ^ x)] +=
                    (1 - 2 * (BitOperations.PopCount((uint)(column & z)) & 1)) * value;
            }
        }
    }

    /// <summary>Vanishing entries become zero, since the solver fails when their squares underflow.</summary>
    private static MathNet.Numerics.LinearAlgebra.Factorization.Evd<Complex> Decompose(Matrix<Complex> matrix)
    {
        var mean = (matrix + matrix.ConjugateTranspose()) / 2;
        mean.MapInplace(entry => Math.Abs(entry.Real) + Math.Abs(entry.Imaginary) < 1e-100 ? 0 : entry);
        return mean.Evd(Symmetricity.Hermitian);
    }

    /// <summary>The qubits on which a Pauli flips, and those on which it has a sign.</summary>
    private static (int X, int Z) Masks(int pauli)
    {
        var (x, z) = (0, 0);
        for (var qubit = 0; pauli != 0; qubit++, pauli >>= 2)
            (x, z) = (x | ((pauli ^ pauli >> 1) & 1) << qubit, z | (pauli >> 1 & 1) << qubit);
        return (x, z);
    }
}
