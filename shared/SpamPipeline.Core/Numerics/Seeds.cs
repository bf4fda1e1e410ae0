namespace SpamPipeline.Core.Numerics;

/// <summary>Random streams that depend only on a seed and a name, never on the order of the work.</summary>
internal static class Seeds
{
    public static Random Stream(long seed, string name)
    {
        var state = SeededRandom.SplitMix((ulong)seed);
        foreach (var character in name)
            state = SeededRandom.SplitMix(state ^ character);
        var upperHalf = (int)(state >> 32);
        return new SeededRandom(upperHalf);
    }
}
