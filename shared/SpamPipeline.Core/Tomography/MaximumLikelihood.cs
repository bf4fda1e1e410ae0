using System.Numerics;
using MathNet.Numerics;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Optimization;
using SpamPipeline.Core.Numerics;
using RealVector = MathNet.Numerics.LinearAlgebra.Vector<double>;

namespace SpamPipeline.Core.Tomography;

/// <summary>
/// The most likely state. It is written as T·T† over its trace, so every T is physical and the search needs no
/// constraints.
/// </summary>
/// <remarks>A point of the search holds T by columns, with each entry's real part before its imaginary part.</remarks>
internal sealed class MaximumLikelihood
{
    private const double GradientTolerance = 1e-10;
    private const double StepTolerance = 1e-12;
    private const int RememberedSteps = 10;
    private const int MostIterations = 3000;

    /// <summary>It stops when a step gains less log-likelihood than this, over the number of qubits.</summary>
    private const double LeastGain = 1e-4;

    /// <summary>A smaller change of the loss is rounding.</summary>
    private const double LossRounding = 1e-15;

    /// <summary>Keeps a logarithm and a quotient finite.</summary>
    private const double LeastProbability = 1e-15;

    private readonly ProductMeasurement _measurement;
    private readonly double[] _counts;
    private readonly double _shots;
    private readonly int _qubits;
    private readonly int _size;
    private double[] _best = [];
    private double _leastLoss = double.PositiveInfinity;

    private MaximumLikelihood(ProductMeasurement measurement, double[] counts, int qubits)
    {
        _measurement = measurement;
        _counts = counts;
        _shots = counts.Sum();
        _qubits = qubits;
        _size = 1 << qubits;
    }

    /// <summary>Returns the state's Pauli coordinates.</summary>
    public static double[] State(ProductMeasurement measurement, double[] counts, int qubits) =>
        new MaximumLikelihood(measurement, counts, qubits).Search();

    private double[] Search()
    {
        var lossTolerance = Math.Max(LossRounding, LeastGain / _shots / _qubits);
        var minimizer = new LimitedMemoryBfgsMinimizer(
            GradientTolerance,
            StepTolerance,
            lossTolerance,
            RememberedSteps,
            MostIterations
        );
        try
        {
            minimizer.FindMinimum(ObjectiveFunction.Gradient(Evaluate), FullyMixed());
        }
        catch (Exception error) when (error is OptimizationException or NonConvergenceException)
        {
            // The line search ends this way once rounding hides any further gain. The best point so far stands.
        }

        return _best;
    }

    private int RealPlace(int row, int column) => 2 * (column * _size + row);

    private RealVector FullyMixed()
    {
        var point = RealVector.Build.Dense(2 * _size * _size);
        for (var k = 0; k < _size; k++)
            point[RealPlace(k, k)] = 1 / Math.Sqrt(_size);
        return point;
    }

    private Matrix<Complex> Root(RealVector point)
    {
        Complex Entry(int row, int column) => new(point[RealPlace(row, column)], point[RealPlace(row, column) + 1]);
        return Matrix<Complex>.Build.Dense(_size, _size, Entry);
    }

    /// <summary>The loss is minus the log-likelihood per shot. The state with the least so far is remembered.</summary>
    private (double Loss, RealVector Gradient) Evaluate(RealVector point)
    {
        Cancellation.Check();
        var root = Root(point);
        var trace = point * point;
        var unnormalized = Hermitian.ToPauli(root.ConjugateTransposeAndMultiply(root));
        var state = Array.ConvertAll(unnormalized, coordinate => coordinate / trace);

        // Each probability is replaced by its ratio, to save an array.
        var ratios = _measurement.Apply(state);
        var loss = 0.0;
        for (var i = 0; i < _counts.Length; i++)
        {
            var probability = Math.Max(ratios[i], LeastProbability);
            if (_counts[i] != 0)
                loss -= _counts[i] * Math.Log(probability) / _shots;
            ratios[i] = _counts[i] / _shots / probability;
        }

        if (loss < _leastLoss)
        {
            _best = state;
            _leastLoss = loss;
        }

        return (loss, Gradient(root, trace, ratios));
    }

    /// <summary>With R = Σ (frequency / probability) · effect, the gradient is 2·(1 − R)·T over the trace.</summary>
    private RealVector Gradient(Matrix<Complex> root, double trace, double[] ratios)
    {
        var pulled = Hermitian.FromPauli(_measurement.ApplyTransposed(ratios)) * root * _size;
        var entries = (root - pulled).AsColumnMajorArray();
        var gradient = new double[2 * entries.Length];
        for (var i = 0; i < entries.Length; i++)
        {
            gradient[2 * i] = 2 / trace * entries[i].Real;
            gradient[2 * i + 1] = 2 / trace * entries[i].Imaginary;
        }

        return RealVector.Build.Dense(gradient);
    }
}
