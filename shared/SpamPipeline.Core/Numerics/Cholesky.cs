using System.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace SpamPipeline.Core.Numerics;

/// <summary>Cholesky's factorization A = L·L†, for the samplers.</summary>
internal static class Cholesky
{
    private const double LeastVariance = 1e-30;

    /// <summary>What is always added to the diagonal of a correlation matrix.</summary>
    private const double LeastLift = 1e-10;

    /// <summary>L by rows, also of a covariance that rounding has left singular or slightly negative.</summary>
    public static double[][] Factor(Matrix<double> covariance)
    {
        var deviations = covariance
            .Diagonal()
            .Map(variance => Math.Sqrt(Math.Max(variance, LeastVariance)), Zeros.Include);
        var scale = Matrix<double>.Build.DiagonalOfDiagonalVector(deviations);
        var correlation = scale.Inverse() * (covariance + covariance.Transpose()) / 2 * scale.Inverse();
        var leastEigenvalue = correlation.Evd(Symmetricity.Symmetric).EigenValues.Min(value => value.Real);
        var lift = LeastLift - 2 * Math.Min(0, leastEigenvalue);
        var positive = correlation + Matrix<double>.Build.DenseIdentity(covariance.RowCount) * lift;
        return (scale * positive.Cholesky().Factor).ToRowArrays();
    }

    /// <summary>Whether a Hermitian matrix, given by columns, is positive definite. The test overwrites it.</summary>
    public static bool IsPositive(Span<Complex> matrix, int size)
    {
        for (var k = 0; k < size; k++)
        {
            var pivot = matrix[k * size + k].Real;
            if (pivot <= 0)
                return false;
            for (var column = k + 1; column < size; column++)
            {
                var conjugate = Complex.Conjugate(matrix[k * size + column]);
                for (var row = column; row < size; row++)
                    matrix[column * size + row] -= matrix[k * size + row] * conjugate / pivot;
            }
        }

        return true;
    }
}
