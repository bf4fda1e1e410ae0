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

    /// <summary>Added to the shots in the first guess of the posterior's width, which keeps that below 1.</summary>
    private const int PriorShots = 10;

    /// <summary>The best step for a Gaussian is this many deviations, over the root of its dimension.</summary>
    private const double BestStep = 2.4;

    /// <summary>While it learns, the chain keeps its states this many times as often.</summary>
    private const int LearningSpeedup = 20;

    // How a round's covariance is mixed with the one before.
    private const double NewShare = 0.7;
    private const double OldShare = 0.3;

    // These steer the scale toward one step in five being accepted.
    private const double GrowthIfAccepted = 1.02;
    private const double ShrinkIfRefused = 0.995;

    /// <summary>Keeps a logarithm finite.</summary>
    private const double LeastProbability = 1e-15;

    private readonly double[][] _effects = effects.ToRowArrays();
    private readonly int _matrixSize = 1 << PauliIndex.Qubits(effects.ColumnCount);
    private readonly Complex[] _matrix = new Complex[effects.ColumnCount];
    private readonly double[] _probabilities = new double[counts.Length];

    /// <summary>The length of a step, in deviations of the covariance learned so far.</summary>
    private double _scale;

    /// <summary>Returns states' Pauli coordinates.</summary>
    public List<double[]> Draw(double[] mostLikely)
    {
        // The first coordinate is the trace, which stays 1. The rest start shrunk, off the edge of the positive states.
        var free = mostLikely.Length - 1;
        var shots = counts.Sum() + PriorShots;
        var shrink = 1 - 1 / Math.Sqrt(shots);
        double[] state = [1, .. mostLikely.Skip(1).Select(coordinate => coordinate * shrink)];

        var stride = 2 * free * (int)Math.Ceiling(free / 2.0);
        var learningStride = Math.Max(1, stride / LearningSpeedup);
        var covariance = Matrix<double>.Build.DenseIdentity(free) / shots;
        _scale = BestStep / Math.Sqrt(free);
        for (var round = 0; round < LearningRounds; round++)
        {
            var visited = Walk(state, covariance, learningStride, adapt: true);
            var narrowing = Math.Min(1, _scale * _scale * free);
            covariance = NewShare * FreeCovariance(visited) + OldShare * covariance * narrowing;
        }

        return Walk(state, covariance, stride, adapt: false);
    }

    private static Matrix<double> FreeCovariance(List<double[]> states)
    {
        var samples = new WeightedSamples();
        foreach (var state in states)
            samples.Add(state[1..], logWeight: 0);
        return samples.Moments().Covariance;
    }

    /// <summary>Moves the state along the chain, and keeps a copy after each stride of steps.</summary>
    private List<double[]> Walk(double[] state, Matrix<double> covariance, int stride, bool adapt)
    {
        var factor = Cholesky.Factor(covariance);
        var free = factor.Length;
        var normals = new double[free * stride];
        double[] proposal = [.. state];
        var current = LogLikelihood(state);
        var kept = new List<double[]>();
        while (kept.Count < Samples)
        {
            Cancellation.Check();
            Normal.Samples(random, normals, 0, 1);
            for (var step = 0; step < stride; step++)
            {
                var noise = normals.AsSpan(step * free, free);
                for (var i = 0; i < free; i++)
                    proposal[i + 1] = state[i + 1] + _scale * TensorPrimitives.Dot<double>(factor[i], noise);

                var proposed = LogLikelihood(proposal);
                var accepted = Math.Log(random.NextDouble()) < proposed - current;
                if (accepted)
                {
                    proposal.CopyTo(state, 0);
                    current = proposed;
                }

                if (adapt)
                    _scale *= accepted ? GrowthIfAccepted : ShrinkIfRefused;
            }

            kept.Add([.. state]);
        }

        return kept;
    }

    private double LogLikelihood(double[] state)
    {
        Hermitian.FromPauli(state, _matrix);
        if (!Cholesky.IsPositive(_matrix, _matrixSize))
            return double.NegativeInfinity;
        for (var i = 0; i < counts.Length; i++)
            _probabilities[i] = Math.Max(LeastProbability, TensorPrimitives.Dot<double>(_effects[i], state));
        TensorPrimitives.Log<double>(_probabilities, _probabilities);
        return TensorPrimitives.Dot<double>(_probabilities, counts);
    }
}
