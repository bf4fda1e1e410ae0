using System.Numerics;
using MathNet.Numerics;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Optimization;
using SpamPipeline.Core.Numerics;
using RealVector = MathNet.Numerics.LinearAlgebra.Vector<double>;

namespace SpamPipeline.Core.Tomography;

/// <summary>The most likely state. It is written as T·T† over its trace, so every T is physical and the search needs no constraints.</summary>
internal static class MaximumLikelihood
{
    /// <summary>Returns the state's Pauli coordinates.</summary>
    public static double[] State(ProductMeasurement measurement, double[] counts, int qubits)
    {
        var (size, shots) = (1 << qubits, counts.Sum());
        var (best, leastLoss) = (Array.Empty<double>(), double.PositiveInfinity);
        var objective = ObjectiveFunction.Gradient(point =>
        {
            var root = Matrix<Complex>.Build.Dense(size, size, (row, column) =>
                new Complex(point[2 * (column * size + row)], point[2 * (column * size + row) + 1])
            );
            var trace = point * point;
            var state = Array.ConvertAll(Hermitian.ToPauli(root.ConjugateTransposeAndMultiply(root)), coordinate =>
                coordinate / trace
            );
            var (ratios, loss) = (measurement.Apply(state), 0.0);
            for (var i = 0; i < counts.Length; i++)
            {
                var probability = Math.Max(ratios[i], 1e-15);
                loss -= counts[i] == 0 ? 0 : counts[i] * Math.Log(probability) / shots;
                ratios[i] = counts[i] / shots / probability;
            }

            if (loss < leastLoss)
                (best, leastLoss) = (state, loss);

            // With R = Σ (frequency / probability) · effect, the gradient is 2·(1 − R)·T over the trace.
            var gradient = (
                root - Hermitian.FromPauli(measurement.ApplyTransposed(ratios)) * root * size
            ).AsColumnMajorArray();
            return (
                loss,
                RealVector.Build.Dense(point.Count, i =>
                    2 / trace * (i % 2 == 0 ? gradient[i / 2].Real : gradient[i / 2].Imaginary)
                )
            );
        });

        try
        {
            // The last tolerance is a ten-thousandth of a unit of log-likelihood for each step.
            new LimitedMemoryBfgsMinimizer(
                1e-10,
                1e-12,
                Math.Max(1e-15, 1e-4 / shots / qubits),
                memory: 10,
                maximumIterations: 3000
            ).FindMinimum(
                objective,
                RealVector.Build.Dense(2 * size * size, i => i % (2 * size + 2) == 0 ? 1 / Math.Sqrt(size) : 0)
            );
        }
        catch (Exception error) when (error is OptimizationException or NonConvergenceException)
        {
            // The line search ends this way once rounding hides any further gain. The best point so far stands.
        }

        return best;
    }
}
