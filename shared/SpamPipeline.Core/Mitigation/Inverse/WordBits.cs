namespace SpamPipeline.Core.Mitigation.Inverse;

/// <summary>Operations on the words that outcomes are packed into, each small enough to be inlined.</summary>
internal static class WordBits
{
    public const int PerWord = 64;

    public const ulong All = ulong.MaxValue;

    /// <summary>The word of an outcome that holds a bit.</summary>
    public static int WordOf(int bit) => bit >> 6;

    /// <summary>A mask of this bit and the later ones in its word. C# takes the shift modulo 64.</summary>
    public static ulong From(int bit) => All << bit;

    public static int ValueAt(ulong word, int place) => (int)(word >> place) & 1;

    public static ulong WithoutLowest(ulong word) => word & (word - 1);
}
