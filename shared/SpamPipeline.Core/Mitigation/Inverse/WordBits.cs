namespace SpamPipeline.Core.Mitigation.Inverse;

/// <summary>Operations on the words that outcomes are packed into, each small enough to be inlined.</summary>
internal static class WordBits
{
    public const int PerWord = 64;

    public const ulong All = ulong.MaxValue;

    /// <summary>2⁶⁴ over the golden ratio, whose products have well-mixed upper bits.</summary>
    private const ulong Mixer = 0x9E3779B97F4A7C15;

    /// <summary>The word of an outcome that holds a bit.</summary>
    public static int WordOf(int bit) => bit >> 6;

    /// <summary>A mask of this bit and the later ones in its word. C# takes the shift modulo 64.</summary>
    public static ulong From(int bit) => All << bit;

    /// <summary>Of the bits of an outcome that a mask holds. Its upper bits are well mixed.</summary>
    public static ulong Hash(ReadOnlySpan<ulong> outcome, ReadOnlySpan<ulong> mask, ulong salt)
    {
        var hash = salt * Mixer;
        for (var word = 0; word < mask.Length; word++)
        {
            hash = (hash ^ (outcome[word] & mask[word])) * Mixer;
            hash ^= hash >> 32;
        }

        return hash * Mixer;
    }

    public static int ValueAt(ulong word, int place) => (int)(word >> place) & 1;

    public static ulong WithoutLowest(ulong word) => word & (word - 1);
}
