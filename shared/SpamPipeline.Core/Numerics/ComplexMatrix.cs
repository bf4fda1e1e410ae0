using System.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace SpamPipeline.Core.Numerics;

/// <summary>A matrix by rows. In an index, bit 0 is the least significant.</summary>
/// <param name="Real">The real parts.</param>
/// <param name="Imag">The imaginary parts; null if all are zero.</param>
internal sealed record ComplexMatrix(double[][] Real, double[][]? Imag = null)
{
    /// <summary>Entries should be at most 1. This only keeps wild ones from the eigenvalue solver.</summary>
    private const double LargestEntry = 2;

    /// <summary>Allows for entries that were rounded.</summary>
    private const double Tolerance = 1e-3;

    internal static ComplexMatrix Of(Matrix<Complex> matrix) =>
        new(matrix.Real().ToRowArrays(), matrix.Imaginary().ToRowArrays());

    /// <summary>Checks that it is Hermitian, positive and of the given size.</summary>
    internal Matrix<Complex> Positive(int size, string name)
    {
        Require.That(
            IsBoundedSquare(Real, size) && (Imag is null || IsBoundedSquare(Imag, size)),
            $"{name} must be a {size} by {size} matrix with no entry above 1."
        );
        var matrix = Matrix<Complex>.Build.Dense(size, size, Entry);
        var isHermitian = Math.Sqrt(Hermitian.Purity(matrix - matrix.ConjugateTranspose())) < Tolerance;
        Require.That(
            isHermitian && Hermitian.Eigenvalues(matrix).Min() > -Tolerance,
            $"{name} must be Hermitian, with no negative eigenvalue."
        );
        return matrix;
    }

    private static bool IsBoundedSquare(double[][] rows, int size) =>
        rows.Length == size && rows.All(row => IsBoundedRow(row, size));

    private static bool IsBoundedRow(double[]? row, int size) =>
        row?.Length == size && row.All(value => Math.Abs(value) <= LargestEntry);

    private Complex Entry(int row, int column) => new(Real[row][column], Imag?[row][column] ?? 0);
}
