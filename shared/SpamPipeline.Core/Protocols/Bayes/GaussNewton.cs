using MathNet.Numerics.LinearAlgebra;
using SpamPipeline.Core.Numerics;

namespace SpamPipeline.Core.Protocols.Bayes;

/// <summary>Climbs to a peak of the likelihood by weighted least squares.</summary>
/// <param name="likelihood">What to fit.</param>
/// <param name="widths">The prior's width in each coordinate, which keeps what the data do not fix finite.</param>
internal sealed class GaussNewton(BayesLikelihood likelihood, double[] widths)
{
    /// <summary>
    /// It stops when a step promises to lower χ² by no more than this. The gain itself can be smaller on the way out of
    /// a flat valley.
    /// </summary>
    private const double LeastPromise = 1e-3;

    /// <summary>The finite difference that gives a derivative.</summary>
    private const double Nudge = 1e-7;

    /// <summary>Raises a diagonal enough to keep its matrix positive despite rounding.</summary>
    private const double DiagonalLift = 1 + 1e-10;

    private static readonly LeastSquares Search = new(LeastGain: 0, MostSteps: 25);

    /// <summary>The peak nearest a start, with its covariance.</summary>
    public (double[] Point, Matrix<double> Covariance) Climb(double[] start)
    {
        var peak = Search.Minimize(Vector<double>.Build.DenseOfArray(start), ChiSquared, StepFrom, Moved);
        return (peak.ToArray(), Precision(Jacobian(peak, Residuals(peak))).Inverse());
    }

    private static double UniformPrecision(double width) => 12 / (width * width);

    private static Vector<double> Moved(Vector<double> point, Step step, double share) =>
        share * share * step.Promise > LeastPromise ? point + share * step.Change : point;

    private double ChiSquared(Vector<double> point) => Math.Pow(Residuals(point).L2Norm(), 2);

    private Step StepFrom(Vector<double> point)
    {
        Cancellation.Check();
        var residuals = Residuals(point);
        var jacobian = Jacobian(point, residuals);
        var precision = Precision(jacobian);
        var change = precision.Cholesky().Solve(jacobian.TransposeThisAndMultiply(residuals));
        return new Step(change, Promise: change * precision * change);
    }

    private Vector<double> Residuals(Vector<double> point) =>
        Vector<double>.Build.Dense(likelihood.Residuals(point.AsArray()));

    private Matrix<double> Jacobian(Vector<double> point, Vector<double> residuals)
    {
        var columns = new Vector<double>[point.Count];
        for (var k = 0; k < columns.Length; k++)
        {
            var nudged = point.Clone();
            nudged[k] += Nudge;
            columns[k] = (residuals - Residuals(nudged)) / Nudge;
        }

        return Matrix<double>.Build.DenseOfColumnVectors(columns);
    }

    private Matrix<double> Precision(Matrix<double> jacobian)
    {
        var size = likelihood.Dimension;
        var ofPrior = Matrix<double>.Build.DenseDiagonal(size, size, k => UniformPrecision(widths[k]));
        var precision = jacobian.TransposeThisAndMultiply(jacobian) + ofPrior;
        precision.SetDiagonal(precision.Diagonal() * DiagonalLift);
        return precision;
    }

    private readonly record struct Step(Vector<double> Change, double Promise);
}
