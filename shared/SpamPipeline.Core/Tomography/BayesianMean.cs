using System.Numerics;
using System.Numerics.Tensors;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;
using SpamPipeline.Core.Numerics;

namespace SpamPipeline.Core.Tomography;

/// <summary>
/// Samples a state's posterior under the Hilbert–Schmidt prior, which is flat in the Pauli coordinates wherever the
/// matrix is positive. A Metropolis chain first learns the posterior's shape, and then runs with it fixed.
/// </summary>
internal sealed class BayesianMean(Matrix<double> effects, double[] counts, Random random)
{
    private const int Samples = 1000;
    private const int LearningRounds = 12;

    private readonly double[][] _effects = effects.ToRowArrays();
    private readonly Complex[] _matrix = new Complex[effects.ColumnCount];
    private readonly double[] _probabilities = new double[counts.Length];

    /// <summary>Returns states' Pauli coordinates.</summary>
    public List<double[]> Draw(double[] mostLikely)
    {
        var (free, shots) = (mostLikely.Length - 1, counts.Sum() + 10);
        double[] state = [1, .. mostLikely.Skip(1).Select(coordinate => coordinate * (1 - 1 / Math.Sqrt(shots)))];
        var (covariance, scale, stride) = (
            Matrix<double>.Build.DenseIdentity(free) / shots,
            2.4 / Math.Sqrt(free),
            2 * free * (int)Math.Ceiling(free / 2.0)
        );
        for (var round = 0; round < LearningRounds; round++)
        {
            var visited = new WeightedSamples();
            Walk(state, ImportanceSampler.Factor(covariance), ref scale, Samples, Math.Max(1, stride / 20), adapt: true)
                .ForEach(sample => visited.Add(sample[1..], 0));
            covariance = 0.7 * visited.Moments().Covariance + 0.3 * covariance * Math.Min(1, scale * scale * free);
        }

        return Walk(state, ImportanceSampler.Factor(covariance), ref scale, Samples, stride, adapt: false);
    }

    /// <summary>Cholesky's test, in place on a matrix by columns.</summary>
    private static bool IsPositive(Span<Complex> matrix)
    {
        var size = matrix.Length == 4 ? 2 : 4;
        for (var k = 0; k < size; k++)
        {
            var pivot = matrix[k * size + k].Real;
            if (pivot <= 0)
                return false;
            for (var column = k + 1; column < size; column++)
            {
                for (var row = column; row < size; row++)
                {
                    matrix[column * size + row] -=
                        matrix[k * size + row] * Complex.Conjugate(matrix[k * size + column]) / pivot;
                }
            }
        }

        return true;
    }

    private List<double[]> Walk(
        double[] state,
        double[][] factor,
        ref double scale,
        int samples,
        int stride,
        bool adapt
    )
    {
        var (kept, current) = (new List<double[]>(), LogLikelihood(state));
        var (proposal, normals) = ((double[])state.Clone(), new double[factor.Length * stride]);
        while (kept.Count < samples)
        {
            Normal.Samples(random, normals, 0, 1);
            for (var step = 0; step < stride; step++)
            {
                for (var i = 0; i < factor.Length; i++)
                {
                    proposal[i + 1] =
                        state[i + 1]
                        + scale
                            * TensorPrimitives.Dot<double>(
                                factor[i],
                                normals.AsSpan(step * factor.Length, factor.Length)
                            );
                }

                var proposed = LogLikelihood(proposal);
                var accepted = Math.Log(random.NextDouble()) < proposed - current;
                if (accepted)
                {
                    proposal.CopyTo(state, 0);
                    current = proposed;
                }

                // Steers toward one step in five being accepted.
                scale *=
                    !adapt ? 1
                    : accepted ? 1.02
                    : 0.995;
            }

            kept.Add([.. state]);
        }

        return kept;
    }

    private double LogLikelihood(double[] state)
    {
        Hermitian.FromPauli(state, _matrix);
        if (!IsPositive(_matrix))
            return double.NegativeInfinity;
        for (var i = 0; i < counts.Length; i++)
            _probabilities[i] = Math.Max(1e-15, TensorPrimitives.Dot<double>(_effects[i], state));
        TensorPrimitives.Log<double>(_probabilities, _probabilities);
        return TensorPrimitives.Dot<double>(_probabilities, counts);
    }
}
