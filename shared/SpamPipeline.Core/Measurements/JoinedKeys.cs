using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Text;

namespace SpamPipeline.Core.Measurements;

/// <summary>Reads a dictionary's keys of 0 and 1, joined by commas. Bit 0 is the rightmost of each.</summary>
internal static class JoinedKeys
{
    private const byte Separator = (byte)',';
    private const int DigitsAtOnce = 16;
    private const int DigitsPerWord = 64;

    /// <summary>The outcomes in the keys' order, with those of no weight. The keys must be distinct.</summary>
    public static Outcomes Read(ReadOnlySpan<byte> keys, double[] weights)
    {
        Require.That(weights.Length > 0, "The counts are empty; give at least one outcome.");
        Require.That(
            weights.Length <= Limits.Outcomes,
            $"The counts have more than {Limits.Outcomes:N0} distinct outcomes, the limit."
        );
        Require.That(Array.TrueForAll(weights, double.IsFinite), "A key's value is not a finite number.");
        var width = keys.Contains(Separator) ? keys.IndexOf(Separator) : keys.Length;
        Require.That(
            width is >= 1 and <= Limits.MitigatedBits,
            $"The first key has {width} bits; it must have 1 to {Limits.MitigatedBits}."
        );
        var stride = width + 1;
        var hasRightLength = keys.Length + 1L == (long)stride * weights.Length;
        if (!hasRightLength || !AreDigitsBetweenSeparators(keys, weights.Length, stride))
            throw Fault(keys, width);

        var packed = new ulong[Bits.Words(width) * weights.Length];
        var next = 0;
        for (var end = width; end <= keys.Length; end += stride)
        {
            for (var bit = 0; bit < width; bit += DigitsPerWord)
                packed[next++] = WordBefore(keys, end - bit, Math.Min(DigitsPerWord, width - bit));
        }

        return new Outcomes(width, packed, weights);
    }

    private static bool AreDigitsBetweenSeparators(ReadOnlySpan<byte> keys, int count, int stride)
    {
        for (var at = stride - 1; at < keys.Length; at += stride)
        {
            if (keys[at] != Separator)
                return false;
        }

        return keys.Count(Separator) == count - 1 && !keys.ContainsAnyExcept((byte)'0', (byte)'1', Separator);
    }

    /// <summary>The value of the digits that end just before a place, up to a word of them.</summary>
    private static ulong WordBefore(ReadOnlySpan<byte> keys, int end, int digits)
    {
        // Whole blocks may reach into the key before, whose digits are masked off. The first key has none before it.
        var word = 0UL;
        var bit = 0;
        for (; bit < digits && end - bit >= DigitsAtOnce; bit += DigitsAtOnce)
            word |= ValueOfBlock(keys.Slice(end - bit - DigitsAtOnce, DigitsAtOnce)) << bit;
        for (; bit < digits; bit++)
            word |= (keys[end - bit - 1] == '1' ? 1UL : 0) << bit;
        return word & (ulong.MaxValue >> (DigitsPerWord - digits));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong ValueOfBlock(ReadOnlySpan<byte> digits)
    {
        var rightToLeft = Vector128.Shuffle(
            Vector128.Create(digits),
            Vector128.Create((byte)15, 14, 13, 12, 11, 10, 9, 8, 7, 6, 5, 4, 3, 2, 1, 0)
        );
        return Vector128.Equals(rightToLeft, Vector128.Create((byte)'1')).ExtractMostSignificantBits();
    }

    private static InvalidInputException Fault(ReadOnlySpan<byte> keys, int width)
    {
        foreach (var place in keys.Split(Separator))
        {
            var key = keys[place];
            if (key.Length == width && !key.ContainsAnyExcept("01"u8))
                continue;
            return new InvalidInputException(
                $"The key {Require.Quote(Encoding.UTF8.GetString(key))} cannot be used. "
                    + "Keys must be of one length and hold only 0 and 1, with no spaces between registers."
            );
        }

        return new InvalidInputException("A key holds a comma. Keys may hold only 0 and 1.");
    }
}
