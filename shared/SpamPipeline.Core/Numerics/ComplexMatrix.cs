using System.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace SpamPipeline.Core.Numerics;

/// <summary>A matrix by rows. In an index, bit 0 is the least significant.</summary>
/// <param name="Real">The real parts.</param>
/// <param name="Imag">The imaginary parts; null if all are zero.</param>
internal sealed record ComplexMatrix(double[][] Real, double[][]? Imag = null)
{
    internal static ComplexMatrix Of(Matrix<Complex> matrix) =>
        new(matrix.Real().ToRowArrays(), matrix.Imaginary().ToRowArrays());

    /// <summary>Checks that it is Hermitian, positive and of the given size.</summary>
    internal Matrix<Complex> Positive(int size, string name)
    {
        Require.That(
            new[] { Real, Imag ?? Real }.All(part =>
                part.Length == size && part.All(row => row?.Length == size && row.All(value => Math.Abs(value) <= 2))
            ),
            $"{name} must be a {size} by {size} matrix with no entry above 1."
        );
        var matrix = Matrix<Complex>.Build.Dense(size, size, (row, column) =>
            new Complex(Real[row][column], Imag?[row][column] ?? 0)
        );
        Require.That(
            (matrix - matrix.ConjugateTranspose()).FrobeniusNorm() < 1e-3
                && Hermitian.Eigenvalues(matrix).Min() > -1e-3,
            $"{name} must be Hermitian, with no negative eigenvalue."
        );
        return matrix;
    }
}
