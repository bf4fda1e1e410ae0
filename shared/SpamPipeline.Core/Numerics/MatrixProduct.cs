using System.Buffers;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Matrix = MathNet.Numerics.LinearAlgebra.Matrix<System.Numerics.Complex>;

namespace SpamPipeline.Core.Numerics;

/// <summary>Products of matrices. MathNet's managed one is not vectorized.</summary>
internal static class MatrixProduct
{
    /// <summary>Two rows of this many vectors are summed in registers.</summary>
    private const int StripVectors = 4;

    private static int StripWidth => StripVectors * Vector<double>.Count;

    /// <summary>All are stored by rows. The result and the right factor have this many columns.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Multiply(ReadOnlySpan<double> left, ReadOnlySpan<double> right, Span<double> result, int columns)
    {
        var depth = right.Length / columns;
        var rows = left.Length / depth;
        var vectorized = columns - columns % StripWidth;
        if (vectorized > 0)
            MultiplyStrips(left, right, result, columns);
        for (var row = 0; row < rows; row++)
        {
            var factors = left.Slice(row * depth, depth);
            for (var column = vectorized; column < columns; column++)
            {
                var sum = 0.0;
                for (var k = 0; k < factors.Length; k++)
                    sum += factors[k] * right[k * columns + column];
                result[row * columns + column] = sum;
            }
        }
    }

    /// <summary>Each column of the product sums the left's columns and i times them, with real factors.</summary>
    public static Matrix Times(this Matrix left, Matrix right)
    {
        var rows = left.RowCount;
        var entries = left.ToColumnMajorArray();
        var terms = new Complex[2 * entries.Length];
        for (var column = 0; column < left.ColumnCount; column++)
        {
            for (var row = 0; row < rows; row++)
            {
                var entry = entries[column * rows + row];
                terms[2 * column * rows + row] = entry;
                terms[(2 * column + 1) * rows + row] = new Complex(-entry.Imaginary, entry.Real);
            }
        }

        var product = new Complex[rows * right.ColumnCount];
        Multiply(Parts(right.ToColumnMajorArray()), Parts(terms), Parts(product), 2 * rows);
        return Matrix.Build.Dense(rows, right.ColumnCount, product);
    }

    private static Span<double> Parts(Span<Complex> values) => MemoryMarshal.Cast<Complex, double>(values);

    /// <summary>Each strip of columns is first copied together, so that it stays in the cache for all rows.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void MultiplyStrips(
        ReadOnlySpan<double> left,
        ReadOnlySpan<double> right,
        Span<double> result,
        int columns
    )
    {
        var depth = right.Length / columns;
        var rows = left.Length / depth;
        var strip = ArrayPool<Strip>.Shared.Rent(depth);
        for (var column = 0; column + StripWidth <= columns; column += StripWidth)
        {
            for (var k = 0; k < depth; k++)
                strip[k] = MemoryMarshal.Cast<double, Strip>(right.Slice(k * columns + column, StripWidth))[0];
            for (var row = 0; row < rows; row += 2)
            {
                var next = Math.Min(row + 1, rows - 1);
                SumTwoRows(
                    left.Slice(row * depth, depth),
                    left.Slice(next * depth, depth),
                    strip,
                    ref MemoryMarshal.Cast<double, Strip>(result.Slice(row * columns + column, StripWidth))[0],
                    ref MemoryMarshal.Cast<double, Strip>(result.Slice(next * columns + column, StripWidth))[0]
                );
            }
        }

        ArrayPool<Strip>.Shared.Return(strip);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void SumTwoRows(
        ReadOnlySpan<double> upper,
        ReadOnlySpan<double> lower,
        Strip[] strip,
        ref Strip upperSum,
        ref Strip lowerSum
    )
    {
        Strip first = default;
        Strip second = default;
        for (var k = 0; k < upper.Length; k++)
        {
            first.Add(new Vector<double>(upper[k]), in strip[k]);
            second.Add(new Vector<double>(lower[k]), in strip[k]);
        }

        upperSum = first;
        lowerSum = second;
    }

    [StructLayout(LayoutKind.Sequential)]
    private struct Strip
    {
        private Vector<double> _a;
        private Vector<double> _b;
        private Vector<double> _c;
        private Vector<double> _d;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Add(Vector<double> factor, in Strip row)
        {
            _a = Vector.MultiplyAddEstimate(factor, row._a, _a);
            _b = Vector.MultiplyAddEstimate(factor, row._b, _b);
            _c = Vector.MultiplyAddEstimate(factor, row._c, _c);
            _d = Vector.MultiplyAddEstimate(factor, row._d, _d);
        }
    }
}
