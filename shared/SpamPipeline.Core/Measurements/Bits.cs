using System.Numerics;

namespace SpamPipeline.Core.Measurements;

/// <summary>Outcomes packed into words: bit k is bit k % 64 of word k / 64.</summary>
internal static class Bits
{
    private const int WordBits = 64;
    private const int Log2WordBits = 6;

    public static int Words(int width) => WordOf(width + WordBits - 1);

    public static int WordOf(int bit) => bit >> Log2WordBits;

    /// <summary>A bit's value, from the word that holds it. C# takes a word's shift modulo 64.</summary>
    public static int InWord(ulong word, int bit) => (int)(word >> bit) & 1;

    public static int Get(ReadOnlySpan<ulong> outcome, int bit) => InWord(outcome[WordOf(bit)], bit);

    /// <summary>Writes a value from this bit upwards, within one word. Those bits must still be 0.</summary>
    public static void Set(Span<ulong> outcome, int bit, int value) => outcome[WordOf(bit)] |= (ulong)value << bit;

    public static void Flip(Span<ulong> outcome, int bit) => outcome[WordOf(bit)] ^= 1UL << bit;

    /// <summary>In how many bits two outcomes differ.</summary>
    public static int Distance(ReadOnlySpan<ulong> first, ReadOnlySpan<ulong> second)
    {
        var distance = 0;
        for (var word = 0; word < first.Length; word++)
            distance += BitOperations.PopCount(first[word] ^ second[word]);
        return distance;
    }

    /// <summary>Writes one outcome into a wider one, from this bit upwards. Those bits must still be 0.</summary>
    public static void Place(ReadOnlySpan<ulong> part, Span<ulong> outcome, int bit)
    {
        var shift = bit % WordBits;
        var target = outcome[WordOf(bit)..];
        for (var word = 0; word < part.Length; word++)
        {
            target[word] |= part[word] << shift;
            if (shift > 0 && word + 1 < target.Length)
                target[word + 1] |= part[word] >> (WordBits - shift);
        }
    }

    public static void Reverse(Span<ulong> outcome, int width)
    {
        Span<ulong> reversed = stackalloc ulong[outcome.Length];
        for (var bit = 0; bit < width; bit++)
            Set(reversed, width - 1 - bit, Get(outcome, bit));
        reversed.CopyTo(outcome);
    }
}
