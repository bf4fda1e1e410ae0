using MathNet.Numerics.Random;

namespace SpamPipeline.Core.Numerics;

/// <summary>Random streams that depend only on a seed and a name, never on the order of the work.</summary>
internal static class Seeds
{
    public static Random Stream(long seed, string name)
    {
        var state = Mix((ulong)seed);
        foreach (var character in name)
            state = Mix(state ^ character);
        var upperHalf = (int)(state >> 32);
        return new Xoshiro256StarStar(upperHalf, threadSafe: false);
    }

    /// <summary>SplitMix64's step, with its published constants.</summary>
    private static ulong Mix(ulong z)
    {
        z += 0x9E3779B97F4A7C15;
        z = (z ^ (z >> 30)) * 0xBF58476D1CE4E5B9;
        z = (z ^ (z >> 27)) * 0x94D049BB133111EB;
        return z ^ (z >> 31);
    }
}
