using System.Numerics;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Statistics;
using SpamPipeline.Core.Numerics;

namespace SpamPipeline.Core.Tomography;

/// <summary>The standard errors of a Bayesian mean, from the posterior, the prior's pull and the calibration.</summary>
/// <param name="mean">The estimated state.</param>
/// <param name="mostLikely">The state that the counts give without a prior.</param>
/// <param name="samples">States drawn from the posterior.</param>
/// <param name="shifts">How each independent error of the calibration would move the estimate.</param>
internal sealed class StateErrors(
    Matrix<Complex> mean,
    Matrix<Complex> mostLikely,
    List<Matrix<Complex>> samples,
    List<Matrix<Complex>> shifts
)
{
    public double Of(Func<Matrix<Complex>, double> quantity)
    {
        // Near a pure state, the prior pulls the mean inward by several times the posterior's spread.
        var pull = quantity(mean) - quantity(mostLikely);
        double Response(Matrix<Complex> shift) => (quantity(mean + shift) - quantity(mean - shift)) / 2;
        var posteriorVariance = samples.Select(quantity).Variance();
        var calibrationVariance = shifts.Sum(shift => Math.Pow(Response(shift), 2));
        return Math.Sqrt(posteriorVariance + pull * pull + calibrationVariance);
    }

    public ComplexMatrix OfEntries() => new(OfParts(entry => entry.Real), OfParts(entry => entry.Imaginary));

    private double[][] OfParts(Func<Complex, double> part)
    {
        double Error(int row, int column) => Of(state => part(state[row, column]));
        return Matrix<double>.Build.Dense(mean.RowCount, mean.ColumnCount, Error).ToRowArrays();
    }
}
