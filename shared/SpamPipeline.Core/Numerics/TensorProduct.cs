using System.Numerics;
using System.Runtime.InteropServices;
using BitMatrix = (double A, double B, double C, double D);

namespace SpamPipeline.Core.Numerics;

/// <summary>A tensor product of 2 by 2 matrices, applied one bit at a time to all 2ⁿ outcomes.</summary>
internal static class TensorProduct
{
    /// <summary>A block of this many bits fits in the first-level cache.</summary>
    private const int BlockBits = 11;

    /// <summary>From this many bits, the two halves are worth a thread each.</summary>
    private const int ParallelBits = 17;

    /// <summary>Transforms the values in place, and returns them. Each bit's matrix is given by rows.</summary>
    public static double[] Apply(double[] values, Func<int, BitMatrix> matrices)
    {
        Transform(values, matrices, int.Log2(values.Length));
        return values;
    }

    private static void Transform(Memory<double> values, Func<int, BitMatrix> matrices, int bits)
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
            Parallel.For(0, 2, Cancellation.ParallelOptions, side =>
                Transform(values.Slice(side * half, half), matrices, bits - 1)
            );
        }
        else
        {
            Transform(values[..half], matrices, bits - 1);
            Transform(values[half..], matrices, bits - 1);
        }

        Step(values.Span, half, matrices(bits - 1));
    }

    /// <summary>Applies a matrix to each two outcomes that differ only in the bit whose value is the stride.</summary>
    private static void Step(Span<double> values, int stride, BitMatrix matrix)
    {
        if (stride < Vector<double>.Count)
            StepSingly(values, stride, matrix);
        else
            StepVectors(MemoryMarshal.Cast<double, Vector<double>>(values), stride / Vector<double>.Count, matrix);
    }

    private static void StepSingly(Span<double> values, int stride, BitMatrix matrix)
    {
        var (a, b, c, d) = matrix;
        for (var i = 0; i < values.Length; i = NextWithBitClear(i, stride))
        {
            var zero = values[i];
            var one = values[i + stride];
            values[i] = a * zero + b * one;
            values[i + stride] = c * zero + d * one;
        }
    }

    private static void StepVectors(Span<Vector<double>> values, int stride, BitMatrix matrix)
    {
        var (a, b, c, d) = matrix;
        for (var i = 0; i < values.Length; i = NextWithBitClear(i, stride))
        {
            var zero = values[i];
            var one = values[i + stride];
            values[i] = a * zero + b * one;
            values[i + stride] = c * zero + d * one;
        }
    }

    /// <summary>Setting the bit first makes a carry pass over it.</summary>
    private static int NextWithBitClear(int index, int stride) => (index + stride + 1) & ~stride;
}
