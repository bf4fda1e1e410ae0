using System.Numerics.Tensors;
using System.Runtime.InteropServices;
using MathNet.Numerics.LinearAlgebra;

namespace SpamPipeline.Core.Numerics;

/// <summary>Vectors with importance weights.</summary>
internal sealed class WeightedSamples
{
    /// <summary>The weight on each side of a 95% interval.</summary>
    private const double Tail = 0.025;

    /// <summary>A normal distribution has over twice the tail's weight beyond this many standard deviations.</summary>
    private const double TailWithin = 1.55;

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

    /// <summary>
    /// How many independent draws the samples are worth (Kish), with their weights raised to a power.
    /// </summary>
    public double EffectiveSize(double power = 1) =>
        Count == 0 ? 0 : 1 / TensorPrimitives.SumOfSquares<double>(Weights(power));

    public (double[] Mean, Matrix<double> Covariance) Moments(double power = 1)
    {
        var weights = Weights(power);
        var mean = new double[_values[0].Length];
        for (var n = 0; n < Count; n++)
            TensorPrimitives.MultiplyAdd(_values[n], weights[n], mean, mean);
        return (mean, Covariance(weights, mean));
    }

    /// <summary>The central 95% of each of the first few components.</summary>
    public IEnumerable<(double Lower, double Upper)> Intervals(int components)
    {
        var weights = Weights(power: 1);
        var values = new double[Count];
        var lowestFirst = new PriorityQueue<double, double>();
        for (var component = 0; component < components; component++)
        {
            CopyComponent(component, values);
            var lower = LowerEnd(values, weights, lowestFirst);
            TensorPrimitives.Negate<double>(values, values);
            yield return (lower, -LowerEnd(values, weights, lowestFirst));
        }
    }

    private Matrix<double> Covariance(double[] weights, double[] mean)
    {
        var size = mean.Length;
        var lowerTriangle = new double[size * size];
        var offsets = new double[size];
        for (var n = 0; n < Count; n++)
        {
            var values = _values[n];
            for (var i = 0; i < offsets.Length; i++)
            {
                offsets[i] = values[i] - mean[i];
                var weighted = weights[n] * offsets[i];
                var row = lowerTriangle.AsSpan(i * size, i + 1);
                for (var j = 0; j < row.Length; j++)
                    row[j] += weighted * offsets[j];
            }
        }

        return Matrix<double>.Build.Dense(size, size, (i, j) => lowerTriangle[Math.Max(i, j) * size + Math.Min(i, j)]);
    }

    private void CopyComponent(int component, double[] values)
    {
        for (var n = 0; n < values.Length; n++)
            values[n] = _values[n][component];
    }

    /// <summary>
    /// The value below which the tail's weight lies. The lowest few values nearly always hold that much, and a heap
    /// finds it among them without sorting the rest.
    /// </summary>
    private static double LowerEnd(double[] values, double[] weights, PriorityQueue<double, double> lowestFirst)
    {
        var end = double.NaN;
        foreach (var most in (ReadOnlySpan<double>)[LikelyAboveTail(values, weights), double.PositiveInfinity])
        {
            lowestFirst.Clear();
            for (var n = 0; n < values.Length; n++)
            {
                if (values[n] <= most)
                    lowestFirst.Enqueue(weights[n], values[n]);
            }

            var below = 0.0;
            while (below < Tail && lowestFirst.TryDequeue(out var weight, out end))
                below += weight;
            if (below >= Tail)
                break;
        }

        return end;
    }

    private static double LikelyAboveTail(double[] values, double[] weights)
    {
        var mean = TensorPrimitives.Dot<double>(values, weights);
        var variance = 0.0;
        for (var n = 0; n < values.Length; n++)
            variance += weights[n] * (values[n] - mean) * (values[n] - mean);
        return mean - TailWithin * Math.Sqrt(variance);
    }

    /// <summary>The weights raised to a power, and scaled to sum to 1.</summary>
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
