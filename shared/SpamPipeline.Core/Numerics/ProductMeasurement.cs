using System.Numerics.Tensors;
using MathNet.Numerics.LinearAlgebra;

namespace SpamPipeline.Core.Numerics;

/// <summary>
/// A tensor product of linear maps, one for each block of qubits, the first on the lowest digits. It gives all 6ⁿ
/// probabilities by one small contraction for each block, and never forms the whole matrix.
/// </summary>
internal sealed class ProductMeasurement(IReadOnlyList<Matrix<double>> blocks)
{
    private readonly double[][][] _forward = [.. blocks.Select(block => block.ToRowArrays())];
    private readonly double[][][] _backward = [.. blocks.Select(block => block.ToColumnArrays())];

    public double[] Apply(double[] coordinates) => Contract(_forward, coordinates);

    public double[] ApplyTransposed(double[] weights) => Contract(_backward, weights);

    public Matrix<double> ToMatrix() => blocks.Aggregate((lower, higher) => higher.KroneckerProduct(lower));

    private static double[] Contract(double[][][] maps, double[] values)
    {
        // The highest block first: its digit is then the outermost of those left, and each step runs over long rows.
        var inner = values.Length;
        for (var block = maps.Length - 1; block >= 0; block--)
        {
            var (map, inputs) = (maps[block], maps[block][0].Length);
            inner /= inputs;
            var outer = values.Length / inputs / inner;
            var next = new double[outer * map.Length * inner];
            for (var o = 0; o < outer; o++)
            {
                for (var row = 0; row < map.Length; row++)
                {
                    Combine(
                        map[row],
                        values.AsSpan(o * inputs * inner, inputs * inner),
                        next.AsSpan((o * map.Length + row) * inner, inner)
                    );
                }
            }

            values = next;
        }

        return values;
    }

    private static void Combine(double[] factors, ReadOnlySpan<double> rows, Span<double> sum)
    {
        for (var i = 0; i < factors.Length; i++)
        {
            if (factors[i] == 0)
                continue;
            if (sum.Length >= 16)
            {
                TensorPrimitives.MultiplyAdd(rows.Slice(i * sum.Length, sum.Length), factors[i], sum, sum);
                continue;
            }

            for (var k = 0; k < sum.Length; k++)
                sum[k] += factors[i] * rows[i * sum.Length + k];
        }
    }
}
