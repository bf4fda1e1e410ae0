using System.Buffers;
using MathNet.Numerics.LinearAlgebra;

namespace SpamPipeline.Core.Numerics;

/// <summary>
/// A tensor product of linear maps, one for each block of qubits, the first on the lowest digits. It gives all 6ⁿ
/// probabilities by one small contraction for each block, and never forms the whole matrix.
/// </summary>
internal sealed class ProductMeasurement(IReadOnlyList<Matrix<double>> blocks)
{
    private readonly Map[] _forward = [.. blocks.Select(Map.Of)];
    private readonly Map[] _backward = [.. blocks.Select(block => Map.Of(block.Transpose()))];

    public double[] Apply(double[] coordinates) => Contract(_forward, coordinates, new double[Outputs(_forward)]);

    /// <summary>Overwrites the result, to save a large array.</summary>
    public void Apply(double[] coordinates, double[] result) => Contract(_forward, coordinates, result);

    public double[] ApplyTransposed(double[] weights) => Contract(_backward, weights, new double[Outputs(_backward)]);

    /// <summary>Overwrites the result, to save a large array.</summary>
    public void ApplyTransposed(double[] weights, double[] result) => Contract(_backward, weights, result);

    public Matrix<double> ToMatrix() => blocks.Aggregate((lower, higher) => higher.KroneckerProduct(lower));

    private static int Outputs(Map[] maps) => maps.Aggregate(1, (product, map) => product * map.Outputs);

    private static double[] Contract(Map[] maps, double[] values, double[] result)
    {
        // The highest digit has the longest rows, so its turn comes when there are the most values.
        var grows = result.Length > values.Length;
        var length = values.Length;
        var inner = grows ? 1 : length;
        for (var step = 0; step < maps.Length; step++)
        {
            var map = maps[grows ? step : maps.Length - 1 - step];
            var nextLength = length / map.Inputs * map.Outputs;
            var next = step == maps.Length - 1 ? result : ArrayPool<double>.Shared.Rent(nextLength);
            if (!grows)
                inner /= map.Inputs;
            map.Apply(values.AsSpan(0, length), next, inner);
            if (grows)
                inner *= map.Outputs;
            if (step > 0)
                ArrayPool<double>.Shared.Return(values);
            values = next;
            length = nextLength;
        }

        return result;
    }

    private sealed record Map(double[] ByRows, int Outputs, int Inputs)
    {
        public static Map Of(Matrix<double> block) => new(block.ToRowMajorArray(), block.RowCount, block.ColumnCount);

        /// <summary>Acts on the middle index of values laid out as [outer, input, inner].</summary>
        public void Apply(ReadOnlySpan<double> values, Span<double> result, int inner)
        {
            var read = Inputs * inner;
            var written = Outputs * inner;
            for (var outer = 0; outer < values.Length / read; outer++)
            {
                var slab = values.Slice(outer * read, read);
                MatrixProduct.Multiply(ByRows, slab, result.Slice(outer * written, written), inner);
            }
        }
    }
}
