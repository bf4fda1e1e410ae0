namespace SpamPipeline.Core.Mitigation.Inverse;

/// <summary>Finds a problem's centre by a vote among evenly spaced entries.</summary>
internal static class Majority
{
    // A vote has 2ⁿ − 1 samples, so a count's highest binary digit is set exactly when most of them hold the bit.
    private const int FewDigits = 4;
    private const int ManyDigits = 8;

    /// <summary>
    /// A close vote between two peaks gives a centre that is neither, and both are then searched several times over.
    /// From this many entries, that costs far more than the larger vote.
    /// </summary>
    private const int LargeProblem = 1000;

    /// <summary>Sets each bit of the centre that most of the samples hold.</summary>
    public static void Find(ReadOnlySpan<PairEntry> entries, ulong[] keys, Span<ulong> centre)
    {
        centre.Clear();
        if (entries.IsEmpty)
            return;

        // The binary digits of 64 counters, one for each bit of a word.
        Span<ulong> digits = stackalloc ulong[entries.Length < LargeProblem ? FewDigits : ManyDigits];
        var samples = (1 << digits.Length) - 1;
        for (var word = 0; word < centre.Length; word++)
        {
            digits.Clear();
            for (var sample = 0; sample < samples; sample++)
            {
                var middleOfSlice = (int)((2L * sample + 1) * entries.Length / (2 * samples));
                var carry = keys[entries[middleOfSlice].Index * centre.Length + word];
                foreach (ref var digit in digits)
                    (digit, carry) = (digit ^ carry, digit & carry);
            }

            centre[word] = digits[^1];
        }
    }
}
