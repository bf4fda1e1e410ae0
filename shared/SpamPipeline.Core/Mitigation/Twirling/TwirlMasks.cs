using System.Numerics;
using SpamPipeline.Core.Numerics;

namespace SpamPipeline.Core;

/// <summary>Chooses the bits to flip before measuring, for twirled readout.</summary>
public static class TwirlMasks
{
    internal const int DefaultCount = 32;
    private const int MostMasks = 4096;

    /// <summary>
    /// Rows of a Hadamard matrix, with a random offset. An even count flips each bit in exactly half of the masks. A
    /// power of two above the width also gives every pair of bits its four patterns equally often.
    /// </summary>
    /// <param name="width">The number of measured bits.</param>
    /// <param name="count">The number of masks, up to 4,096.</param>
    /// <param name="seed">The same seed gives the same masks. By default they are new each time.</param>
    /// <returns>Strings of 0 and 1, to be read as keys are. A 1 asks for an X before that bit's measurement.</returns>
    /// <exception cref="InvalidInputException">The width or the count is out of range.</exception>
    public static IReadOnlyList<string> Balanced(int width, int count = DefaultCount, long? seed = null)
    {
        Require.That(width is >= 1 and <= Limits.MitigatedBits, $"width is {width}; give 1 to {Limits.MitigatedBits}.");
        Require.That(count is >= 1 and <= MostMasks, $"count is {count}; give 1 to {MostMasks}.");
        return Balanced(width, count, Seeds.Stream(seed ?? Random.Shared.NextInt64(), "masks"));
    }

    /// <summary>The same at any size.</summary>
    internal static List<string> Balanced(int width, int count, Random random)
    {
        var masks = new List<string>();

        // A count that is no power of two is a sum of them.
        while (masks.Count < count)
            masks.AddRange(Block(width, rows: 1 << BitOperations.Log2((uint)(count - masks.Count)), random));
        return masks;
    }

    private static bool IsOdd(int bits) => BitOperations.PopCount((uint)bits) % 2 == 1;

    private static List<string> Block(int width, int rows, Random random)
    {
        var columns = Columns(width, rows, random);
        var offsets = Array.ConvertAll(columns, _ => random.Next(2) == 1);
        char Digit(int row, int bit) => IsOdd(row & columns[bit]) != offsets[bit] ? '1' : '0';
        string Mask(int row) => string.Concat(Enumerable.Range(0, width).Select(bit => Digit(row, bit)));
        return [.. Enumerable.Range(0, rows).Select(Mask)];
    }

    /// <summary>
    /// Bits are balanced together unless their columns' numbers cancel under XOR. Powers of two never do, and three
    /// numbers of odd weight never do, so those are taken first.
    /// </summary>
    private static int[] Columns(int width, int rows, Random random)
    {
        int[] shuffled = rows == 1 ? [0] : [.. Enumerable.Range(1, rows - 1)];
        random.Shuffle(shuffled);
        var ranked = shuffled.OrderByDescending(int.IsPow2).ThenByDescending(IsOdd).ToList();
        int[] columns = [.. Enumerable.Range(0, width).Select(bit => ranked[bit % ranked.Count])];
        random.Shuffle(columns);
        return columns;
    }
}
