using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace SpamPipeline.Core.Measurements;

/// <summary>Turns text of 0 and 1 into bits, eight digits at a time for speed.</summary>
internal static class BinaryDigits
{
    private const int DigitsAtOnce = 8;
    private const int LowestBitToTop = 15;

    /// <summary>Fills an outcome that is all zeros. The rightmost digit is bit 0.</summary>
    public static void Pack(ReadOnlySpan<char> digits, Span<ulong> outcome)
    {
        var bit = 0;
        for (; bit + DigitsAtOnce <= digits.Length; bit += DigitsAtOnce)
        {
            var eight = digits.Slice(digits.Length - bit - DigitsAtOnce, DigitsAtOnce);
            Bits.Set(outcome, bit, ValueOfEight(eight));
        }

        for (; bit < digits.Length; bit++)
            Bits.Set(outcome, bit, digits[digits.Length - 1 - bit] - '0');
    }

    /// <summary>
    /// The lowest bit of the 16-bit character '0' or '1' is its value, and the processor can gather the top bits of
    /// eight characters in one step.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int ValueOfEight(ReadOnlySpan<char> digits)
    {
        var characters = Vector128.Create(MemoryMarshal.Cast<char, ushort>(digits));
        var rightToLeft = Vector128.Shuffle(characters, Vector128.Create((ushort)7, 6, 5, 4, 3, 2, 1, 0));
        return (int)(rightToLeft << LowestBitToTop).ExtractMostSignificantBits();
    }
}
