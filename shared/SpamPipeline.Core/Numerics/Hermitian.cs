using System.Numerics;
using System.Runtime.CompilerServices;
using MathNet.Numerics.LinearAlgebra;

namespace SpamPipeline.Core.Numerics;

/// <summary>
/// Hermitian matrices, and their real coordinates Tr(P·A) in the Pauli basis. P is a <see cref="PauliIndex"/>.
/// </summary>
internal static class Hermitian
{
    /// <summary>An eigenvalue below this is rounding, which a square root would magnify.</summary>
    private const double NegligibleEigenvalue = 1e-14;

    private static readonly Complex[] PowersOfI = [1, Complex.ImaginaryOne, -1, -Complex.ImaginaryOne];

    public static double[] Eigenvalues(Matrix<Complex> matrix) => Decompose(matrix, withVectors: false).Values;

    /// <summary>The eigenvalues, and the eigenvectors as columns in the same order.</summary>
    public static (double[] Values, Matrix<Complex> Vectors) Eigenpairs(Matrix<Complex> matrix)
    {
        var parts = Decompose(matrix, withVectors: true);
        return (parts.Values, parts.Vectors());
    }

    /// <summary>The state nearest to a matrix of trace 1.</summary>
    public static Matrix<Complex> NearestState(Matrix<Complex> matrix) => MapAll(matrix, Simplex.Project);

    /// <summary>Tr ρ†ρ. MathNet's Frobenius norm would multiply whole matrices for it.</summary>
    public static double Purity(Matrix<Complex> state) =>
        state.Enumerate().Sum(entry => entry.Real * entry.Real + entry.Imaginary * entry.Imaginary);

    /// <summary>The largest change that it can make to a probability.</summary>
    public static double Norm(Matrix<Complex> matrix) => Eigenvalues(matrix).Max(Math.Abs);

    public static Matrix<Complex> Map(Matrix<Complex> matrix, Func<double, double> function) =>
        MapAll(matrix, values => [.. values.Select(function)]);

    /// <summary>(Tr √(√a·b·√a))².</summary>
    public static double Fidelity(Matrix<Complex> a, Matrix<Complex> b) => FidelityTo(a)(b);

    /// <summary>The fidelity to one state, for use on many.</summary>
    public static Func<Matrix<Complex>, double> FidelityTo(Matrix<Complex> target)
    {
        static double Root(double value) => value > NegligibleEigenvalue ? Math.Sqrt(value) : 0;
        var root = Map(target, Root);
        return state => Math.Pow(Eigenvalues(root.Times(state).Times(root)).Sum(Root), 2);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double[] ToPauli(Matrix<Complex> matrix)
    {
        var size = matrix.RowCount;
        var entries = matrix.AsColumnMajorArray() ?? matrix.ToColumnMajorArray();
        var traces = new double[size * size];
        for (var pauli = 0; pauli < traces.Length; pauli++)
        {
            var (flips, signs) = PauliIndex.Masks(pauli);
            var sum = Complex.Zero;
            for (var row = 0; row < size; row++)
            {
                var column = row ^ flips;
                sum += Sign(row, signs) * entries[column * size + row];
            }

            traces[pauli] = (Phase(flips, signs) * sum).Real;
        }

        return traces;
    }

    public static Matrix<Complex> FromPauli(double[] traces)
    {
        var size = 1 << PauliIndex.Qubits(traces.Length);
        var entries = new Complex[traces.Length];
        FromPauli(traces, entries);
        return Matrix<Complex>.Build.Dense(size, size, entries);
    }

    /// <summary>Writes the matrix by columns.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void FromPauli(ReadOnlySpan<double> traces, Span<Complex> entries)
    {
        var size = 1 << PauliIndex.Qubits(traces.Length);
        entries.Clear();
        for (var pauli = 0; pauli < traces.Length; pauli++)
        {
            var (flips, signs) = PauliIndex.Masks(pauli);
            var value = Phase(flips, signs) * (traces[pauli] / size);
            for (var column = 0; column < size; column++)
            {
                var row = column ^ flips;
                entries[column * size + row] += Sign(column, signs) * value;
            }
        }
    }

    private static Matrix<Complex> MapAll(Matrix<Complex> matrix, Func<double[], double[]> function)
    {
        var (values, vectors) = Eigenpairs(matrix);
        var mapped = function(values);
        var scaled = vectors.MapIndexed((_, column, entry) => entry * mapped[column], Zeros.Include);
        return scaled.Times(vectors.ConjugateTranspose());
    }

    /// <summary>The eigenvalue, in a basis state, of Z on each of some qubits.</summary>
    private static int Sign(int state, int qubits) => 1 - 2 * (BitOperations.PopCount((uint)(state & qubits)) & 1);

    /// <summary>Y = iXZ, so each qubit with both a flip and a sign brings a factor of i.</summary>
    private static Complex Phase(int flips, int signs) => PowersOfI[BitOperations.PopCount((uint)(flips & signs)) & 3];

    private static HermitianSpectrum Decompose(Matrix<Complex> matrix, bool withVectors)
    {
        Cancellation.Check();
        return new HermitianSpectrum(matrix, withVectors);
    }
}
