using MathNet.Numerics.LinearAlgebra;

namespace SpamPipeline.Core.Protocols.Bayes;

/// <summary>
/// The likelihood in the coordinates that the data fix: π₀, π_z·x₀, π_z·y₀, π_z·z₀, and with gate errors ε and θ.
/// Each pulse turns by π/2 + θ and shrinks the Bloch vector by 1 − ε, and P(0) = π₀ + π_z·z.
/// </summary>
internal sealed class BayesLikelihood
{
    private readonly (int Pulses, double Cos, double Sin, double Zeros, double Shots)[] _data;
    private readonly double _saturated;

    public BayesLikelihood(IEnumerable<(BayesSequence Sequence, long Zeros, long Shots)> data, int dimension)
    {
        Dimension = dimension;
        _data =
        [
            .. data.Select(row =>
                (
                    row.Sequence.Pulses,
                    Math.Cos(row.Sequence.Phase),
                    Math.Sin(row.Sequence.Phase),
                    (double)row.Zeros,
                    (double)row.Shots
                )
            ),
        ];
        _saturated = _data.Sum(row => Log(row.Zeros, row.Shots, Math.Clamp(row.Zeros / row.Shots, 1e-300, 1 - 1e-16)));
    }

    public int Dimension { get; }

    public int LongestSequence => _data.Max(row => row.Pulses);

    /// <summary>Twice the log-likelihood that is lost against a perfect fit.</summary>
    public double Deviance(ReadOnlySpan<double> point)
    {
        Span<double> probabilities = stackalloc double[_data.Length];
        Predict(point, probabilities);
        var sum = 0.0;
        for (var i = 0; i < _data.Length; i++)
            sum += Log(_data[i].Zeros, _data[i].Shots, Math.Clamp(probabilities[i], 1e-12, 1 - 1e-12));
        return 2 * (_saturated - sum);
    }

    /// <summary>The weighted least-squares point nearest a start, with its covariance. Widths keep what the data do not fix finite.</summary>
    public (double[] Point, Matrix<double> Covariance) Peak(double[] start, double[] widths)
    {
        var point = Vector<double>.Build.DenseOfArray(start);
        var scales = Vector<double>.Build.Dense(_data.Length, i =>
            (_data[i].Zeros + 0.5) / (_data[i].Shots + 1) is var p ? Math.Sqrt(_data[i].Shots / (p * (1 - p))) : 0
        );
        Vector<double> Residuals(Vector<double> at)
        {
            var predicted = new double[_data.Length];
            Predict(at.AsArray(), predicted);
            return Vector<double>.Build.Dense(_data.Length, i =>
                scales[i] * (_data[i].Zeros / _data[i].Shots - predicted[i])
            );
        }

        for (var iteration = 0; ; iteration++)
        {
            var residuals = Residuals(point);
            var jacobian = Matrix<double>.Build.DenseOfColumnVectors(
                Enumerable
                    .Range(0, Dimension)
                    .Select(k =>
                        (
                            residuals
                            - Residuals(point.MapIndexed((i, value) => i == k ? value + 1e-7 : value, Zeros.Include))
                        ) / 1e-7
                    )
            );
            var precision =
                jacobian.TransposeThisAndMultiply(jacobian)
                + Matrix<double>.Build.DenseDiagonal(Dimension, Dimension, k => 12 / (widths[k] * widths[k]));
            precision.SetDiagonal(precision.Diagonal() * (1 + 1e-10));
            var step = precision.Cholesky().Solve(jacobian.TransposeThisAndMultiply(residuals));
            for (var halving = 0; halving < 30 && !(Residuals(point + step).L2Norm() <= residuals.L2Norm()); halving++)
                step /= 2;
            if (iteration == 25 || !(step * precision * step > 1e-3))
                return (point.ToArray(), precision.Inverse());
            point += step;
        }
    }

    private static double Log(double zeros, double shots, double probability) =>
        zeros * Math.Log(probability) + (shots - zeros) * Math.Log(1 - probability);

    private void Predict(ReadOnlySpan<double> point, Span<double> probabilities)
    {
        var (logShrink, angle) =
            Dimension == 4
                ? (0, Math.PI / 2)
                : (Math.Log(1 - Math.Clamp(point[4], -0.02, 0.999)), Math.PI / 2 + point[5]);
        var (pulses, sin, cos, shrink) = (0, 0.0, 1.0, 1.0);
        for (var i = 0; i < _data.Length; i++)
        {
            ref var row = ref _data[i];
            if (row.Pulses != pulses)
            {
                (pulses, (sin, cos), shrink) = (
                    row.Pulses,
                    Math.SinCos(row.Pulses * angle),
                    Math.Exp(row.Pulses * logShrink)
                );
            }

            probabilities[i] = point[0] + shrink * (cos * point[3] + sin * (row.Cos * point[2] - row.Sin * point[1]));
        }
    }
}
