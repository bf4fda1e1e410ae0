using SpamPipeline.Core.Numerics;

namespace SpamPipeline.Core.Tomography;

/// <summary>A measurement basis as a base-3 number, with bit 0's axis as its lowest digit.</summary>
internal static class BasisIndex
{
    private const int Radix = 3;

    public static int Count(int bits) => IndexDigits.Power(Radix, bits);

    public static int Axis(int basis, int bit) => IndexDigits.Digit(basis, Radix, bit);

    /// <summary>One bit's part of a basis. Those of different bits add.</summary>
    public static int OnBit(int axis, int bit) => axis * IndexDigits.Power(Radix, bit);

    /// <summary>The basis of some of the bits, in the given order.</summary>
    public static int Gather(int basis, int[] bits)
    {
        var gathered = 0;
        for (var k = 0; k < bits.Length; k++)
            gathered += OnBit(Axis(basis, bits[k]), k);
        return gathered;
    }
}
