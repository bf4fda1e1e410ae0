using System.Runtime.Intrinsics;
using System.Text;

namespace SpamPipeline.Core.Measurements;

/// <summary>Reads a dictionary's keys of 0 and 1, joined by commas. Bit 0 is the rightmost of each.</summary>
internal static class JoinedKeys
{
    private const byte Separator = (byte)',';
    private const int DigitsAtOnce = 16;
    private const int LowestBitToTop = 7;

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
        if (keys.Length + 1L != (long)stride * weights.Length)
            throw Fault(keys, width);

        var words = Bits.Words(width);
        var packed = new ulong[words * weights.Length];
        for (var i = 0; i < weights.Length; i++)
        {
            var followsSeparator = i == 0 || keys[i * stride - 1] == Separator;
            if (!followsSeparator || !TryPack(keys.Slice(i * stride, width), packed.AsSpan(i * words, words)))
                throw Fault(keys, width);
        }

        return new Outcomes(width, packed, weights);
    }

    /// <summary>As <see cref="BinaryDigits"/> does for characters, but it also says whether all were 0 or 1.</summary>
    private static bool TryPack(ReadOnlySpan<byte> digits, Span<ulong> outcome)
    {
        var rightToLeft = Vector128.Create((byte)15, 14, 13, 12, 11, 10, 9, 8, 7, 6, 5, 4, 3, 2, 1, 0);
        var seenInBlocks = Vector128<byte>.Zero;
        var bit = 0;
        for (; bit + DigitsAtOnce <= digits.Length; bit += DigitsAtOnce)
        {
            var block = Vector128.Create(digits.Slice(digits.Length - bit - DigitsAtOnce, DigitsAtOnce));
            var values = block ^ Vector128.Create((byte)'0');
            seenInBlocks |= values;
            var atTop = Vector128.Shuffle(values, rightToLeft) << LowestBitToTop;
            Bits.Set(outcome, bit, (int)atTop.ExtractMostSignificantBits());
        }

        var seenInRest = 0;
        var rest = 0;
        foreach (var digit in digits[..^bit])
        {
            var value = digit ^ '0';
            seenInRest |= value;
            rest = 2 * rest + value;
        }

        if (bit < digits.Length)
            Bits.Set(outcome, bit, rest);
        return seenInRest <= 1 && Vector128.LessThanOrEqualAll(seenInBlocks, Vector128<byte>.One);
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
