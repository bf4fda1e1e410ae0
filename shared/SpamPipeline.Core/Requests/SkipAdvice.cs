using SpamPipeline.Core.Measurements;

namespace SpamPipeline.Core.Requests;

/// <summary>Says how to skip the bits that counts have beyond a request's qubits.</summary>
internal static class SkipAdvice
{
    public static string For(Counts counts, QubitMap given)
    {
        if (UnusedBits(counts, counts.Width - given.Width) is not { } unused)
            return "To sum over a bit, put null in its place in qubits, or _ in --qubits.";

        var listed = new Queue<int?>(given.ByBit);
        var bits = Enumerable.Range(0, counts.Width);
        var skipping = new QubitMap([.. bits.Select(bit => unused.Contains(bit) ? null : listed.Dequeue())]);
        return $"Every shot reads 0 in the bits [{Require.List(unused.Order())}]. If they are unused, "
            + $"set qubits to {skipping.ToJson()} (--qubits {skipping.ToFlag()}). "
            + $"Marginals and Z[k] then count your qubits' bits as {Require.List(skipping.KeptBits)}.";
    }

    /// <summary>The registers that never read 1, or else such bits; null unless they are just so many bits.</summary>
    private static HashSet<int>? UnusedBits(Counts counts, int surplus)
    {
        var zeros = AlwaysZero(counts.Outcomes);
        var inZeroRegisters = Registers(counts).Where(zeros.IsSupersetOf).SelectMany(bits => bits).ToHashSet();
        if (inZeroRegisters.Count == surplus)
            return inZeroRegisters;
        return zeros.Count == surplus ? zeros : null;
    }

    private static HashSet<int> AlwaysZero(Outcomes outcomes)
    {
        var everOne = new ulong[outcomes.Words];
        for (var word = 0; word < outcomes.Packed.Length; word++)
            everOne[word % everOne.Length] |= outcomes.Packed[word];
        return [.. Enumerable.Range(0, outcomes.Width).Where(bit => Bits.Get(everOne, bit) == 0)];
    }

    /// <summary>The bits of each register that the keys set apart.</summary>
    private static IEnumerable<int[]> Registers(Counts counts)
    {
        var firstDigit = 0;
        foreach (var register in counts.Style.Template?.Split(' ', '_') ?? [])
        {
            var digits = Enumerable.Range(firstDigit, register.Length);
            yield return [.. digits.Select(digit => counts.Style.BitAt(digit, counts.Width))];
            firstDigit += register.Length;
        }
    }
}
