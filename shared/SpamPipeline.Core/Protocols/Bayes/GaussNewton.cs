using MathNet.Numerics.LinearAlgebra;

namespace SpamPipeline.Core.Protocols.Bayes;

/// <summary>Climbs to a peak of the likelihood by weighted least squares.</summary>
/// <param name="likelihood">What to fit.</param>
/// <param name="widths">The prior's width in each coordinate, which keeps what the data do not fix finite.</param>
internal sealed class GaussNewton(BayesLikelihood likelihood, double[] widths)
{
    private const int MostSteps = 25;
    private const int MostHalvings = 30;

    /// <summary>It stops when a step would lower χ² by no more than this.</summary>
    private const double LeastGain = 1e-3;

    /// <summary>The finite difference that gives a derivative.</summary>
    private const double Nudge = 1e-7;

    /// <summary>Raises a diagonal enough to keep its matrix positive despite rounding.</summary>
    private const double DiagonalLift = 1 + 1e-10;

    /// <summary>The peak nearest a start, with its covariance.</summary>
    public (double[] Point, Matrix<double> Covariance) Climb(double[] start)
    {
        var point = Vector<double>.Build.DenseOfArray(start);
        for (var steps = 0; ; steps++)
        {
            Cancellation.Check();
            var residuals = Residuals(point);
            var jacobian = Jacobian(point, residuals);
            var precision = Precision(jacobian);
            var fullStep = precision.Cholesky().Solve(jacobian.TransposeThisAndMultiply(residuals));
            var step = Shortened(fullStep, point, residuals.L2Norm());
            var worthTaking = step * precision * step > LeastGain;
            if (steps == MostSteps || !worthTaking)
                return (point.ToArray(), precision.Inverse());
            point += step;
        }
    }

    private static double UniformPrecision(double width) => 12 / (width * width);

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

    /// <summary>Halves a step until it makes the fit no worse.</summary>
    private Vector<double> Shortened(Vector<double> step, Vector<double> point, double misfit)
    {
        for (var halvings = 0; halvings < MostHalvings; halvings++)
        {
            if (Residuals(point + step).L2Norm() <= misfit)
                break;
            step /= 2;
        }

        return step;
    }
}
