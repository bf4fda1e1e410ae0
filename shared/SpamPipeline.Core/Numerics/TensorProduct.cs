using System.Numerics;
using System.Runtime.InteropServices;

namespace SpamPipeline.Core.Numerics;

/// <summary>A tensor product of 2 by 2 matrices, applied one bit at a time to all 2ⁿ outcomes.</summary>
internal static class TensorProduct
{
    /// <summary>A block of this many bits fits in the first-level cache.</summary>
    private const int BlockBits = 11;

    private const int ParallelBits = 17;

    /// <summary>Transforms the values in place, and returns them. Each bit's matrix is given by rows.</summary>
    public static double[] Apply(double[] values, Func<int, (double, double, double, double)> matrices)
    {
        Transform(values, matrices, int.Log2(values.Length));
        return values;
    }

    private static void Transform(Memory<double> values, Func<int, (double, double, double, double)> matrices, int bits)
    {
        if (bits <= BlockBits)
        {
            for (var bit = 0; bit < bits; bit++)
                Step(values.Span, 1 << bit, matrices(bit));
            return;
        }

        var half = values.Length / 2;
        if (bits >= ParallelBits)
        {
            Parallel.For(0, 2, side => Transform(values.Slice(side * half, half), matrices, bits - 1));
        }
        else
        {
            Transform(values[..half], matrices, bits - 1);
            Transform(values[half..], matrices, bits - 1);
        }

        Step(values.Span, half, matrices(bits - 1));
    }

    private static void Step(Span<double> values, int stride, (double, double, double, double) matrix)
    {
        var (a, b, c, d) = matrix;
        if (stride < Vector<double>.Count)
        {
            for (var i = 0; i < values.Length; i = (i + stride + 1) & ~stride)
            {
                (values[i], values[i + stride]) = (
                    a * values[i] + b * values[i + stride],
                    c * values[i] + d * values[i + stride]
                );
            }

            return;
        }

        var vectors = MemoryMarshal.Cast<double, Vector<double>>(values);
        stride /= Vector<double>.Count;
        for (var i = 0; i < vectors.Length; i = (i + stride + 1) & ~stride)
        {
            (vectors[i], vectors[i + stride]) = (
                a * vectors[i] + b * vectors[i + stride],
                c * vectors[i] + d * vectors[i + stride]
            );
        }
    }
}
