using SpamPipeline.Core.Measurements;

namespace SpamPipeline.Core.Protocols.Pauli;

/// <summary>An error pattern has a 1 at each bit that was read wrongly.</summary>
internal static class ErrorPattern
{
    /// <summary>The counts of the patterns by which narrow outcomes differ from the ideal one.</summary>
    public static Outcomes CountsOf(Outcomes outcomes, int ideal)
    {
        var patterns = Array.ConvertAll(outcomes.Packed, outcome => outcome ^ (ulong)ideal);
        return outcomes with { Packed = patterns };
    }

    /// <summary>The part of a pattern that lies on a few bits, with the first of them as bit 0.</summary>
    public static int On(ReadOnlySpan<int> bits, ReadOnlySpan<ulong> pattern)
    {
        var part = 0;
        for (var place = 0; place < bits.Length; place++)
            part |= Bits.Get(pattern, bits[place]) << place;
        return part;
    }
}
