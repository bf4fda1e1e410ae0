namespace SpamPipeline.Core.Measurements;

/// <summary>Outcomes packed into words: bit k is bit k % 64 of word k / 64.</summary>
internal static class Bits
{
    public static int Words(int width) => (width + 63) >> 6;

    public static int Get(ReadOnlySpan<ulong> outcome, int bit) => (int)(outcome[bit >> 6] >> bit) & 1;

    public static void Set(Span<ulong> outcome, int bit, int value) => outcome[bit >> 6] |= (ulong)value << bit;

    public static void Reverse(Span<ulong> outcome, int width)
    {
        Span<ulong> reversed = stackalloc ulong[outcome.Length];
        for (var bit = 0; bit < width; bit++)
            Set(reversed, width - 1 - bit, Get(outcome, bit));
        reversed.CopyTo(outcome);
    }
}
