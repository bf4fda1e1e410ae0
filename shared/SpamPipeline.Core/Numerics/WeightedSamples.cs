using System.Numerics.Tensors;
using System.Runtime.InteropServices;
using MathNet.Numerics.LinearAlgebra;

namespace SpamPipeline.Core.Numerics;

/// <summary>Vectors with importance weights.</summary>
internal sealed class WeightedSamples
{
    private readonly List<double[]> _values = [];
    private readonly List<double> _logWeights = [];

    public int Count => _values.Count;

    public void Add(double[] values, double logWeight)
    {
        _values.Add(values);
        _logWeights.Add(logWeight);
    }

    public void AddRange(WeightedSamples other)
    {
        _values.AddRange(other._values);
        _logWeights.AddRange(other._logWeights);
    }

    public void Scale(double logFactor) =>
        TensorPrimitives.Add(CollectionsMarshal.AsSpan(_logWeights), logFactor, CollectionsMarshal.AsSpan(_logWeights));

    /// <summary>How many independent draws the samples are worth (Kish), with their weights raised to a power.</summary>
    public double EffectiveSize(double power = 1) =>
        Count == 0 ? 0 : 1 / TensorPrimitives.SumOfSquares<double>(Weights(power));

    public (double[] Mean, Matrix<double> Covariance) Moments(double power = 1)
    {
        var (weights, size) = (Weights(power), _values[0].Length);
        var (mean, scatter) = (new double[size], new double[size * size]);
        for (var n = 0; n < Count; n++)
            TensorPrimitives.MultiplyAdd(_values[n], weights[n], mean, mean);
        for (var n = 0; n < Count; n++)
        {
            var values = _values[n];
            for (var i = 0; i < size; i++)
            {
                var weighted = weights[n] * (values[i] - mean[i]);
                for (var j = 0; j <= i; j++)
                    scatter[i * size + j] += weighted * (values[j] - mean[j]);
            }
        }

        return (
            mean,
            Matrix<double>.Build.Dense(size, size, (i, j) => scatter[Math.Max(i, j) * size + Math.Min(i, j)])
        );
    }

    /// <summary>The central 95% of each of the first few components.</summary>
    public IEnumerable<(double Lower, double Upper)> Intervals(int components)
    {
        var all = Weights(1);
        for (var component = 0; component < components; component++)
        {
            var (values, weights) = (new double[Count], (double[])all.Clone());
            for (var n = 0; n < Count; n++)
                values[n] = _values[n][component];
            Array.Sort(values, weights);
            var (low, high) = (0, Count - 1);
            for (var below = weights[low]; below < 0.025; below += weights[low])
                low++;
            for (var above = weights[high]; above < 0.025; above += weights[high])
                high--;
            yield return (values[low], values[high]);
        }
    }

    private double[] Weights(double power)
    {
        var weights = _logWeights.ToArray();
        TensorPrimitives.Subtract(weights, TensorPrimitives.Max<double>(weights), weights);
        TensorPrimitives.Multiply(weights, power, weights);
        TensorPrimitives.Exp<double>(weights, weights);
        TensorPrimitives.Divide(weights, TensorPrimitives.Sum<double>(weights), weights);
        return weights;
    }
}
