using System.Numerics.Tensors;
using MathNet.Numerics.LinearAlgebra;

namespace SpamPipeline.Core.Numerics;

/// <summary>
/// A tensor product of linear maps, one for each block of qubits, the first on the lowest digits. It gives all 6ⁿ
/// probabilities by one small contraction for each block, and never forms the whole matrix.
/// </summary>
internal sealed class ProductMeasurement(IReadOnlyList<Matrix<double>> blocks)
{
    /// <summary>A plain loop is faster over a shorter row.</summary>
    private const int LeastVectorizedLength = 16;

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
            var map = maps[block];
            inner /= map[0].Length;
            values = ContractDigit(map, values, inner);
        }

        return values;
    }

    /// <summary>Applies a map to the middle index of values laid out as [outer, input, inner].</summary>
    private static double[] ContractDigit(double[][] map, double[] values, int inner)
    {
        var slabLength = map[0].Length * inner;
        var slabs = values.Length / slabLength;
        var result = new double[slabs * map.Length * inner];
        for (var outer = 0; outer < slabs; outer++)
        {
            var slab = values.AsSpan(outer * slabLength, slabLength);
            for (var output = 0; output < map.Length; output++)
                Combine(map[output], slab, result.AsSpan((outer * map.Length + output) * inner, inner));
        }

        return result;
    }

    /// <summary>Adds each row, times its factor, to the sum.</summary>
    private static void Combine(double[] factors, ReadOnlySpan<double> rows, Span<double> sum)
    {
        for (var i = 0; i < factors.Length; i++)
        {
            if (factors[i] == 0)
                continue;
            if (sum.Length >= LeastVectorizedLength)
            {
                TensorPrimitives.MultiplyAdd(rows.Slice(i * sum.Length, sum.Length), factors[i], sum, sum);
                continue;
            }

            for (var k = 0; k < sum.Length; k++)
                sum[k] += factors[i] * rows[i * sum.Length + k];
        }
    }
}
