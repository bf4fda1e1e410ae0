using System.Numerics;
using SpamPipeline.Core.Calibrations;
using SpamPipeline.Core.Measurements;

namespace SpamPipeline.Core.Mitigation.Distributions;

/// <summary>
/// Looks for peaks among rare outcomes. Misreadings of one peak lie within a few flips of each other, while decoys
/// that take each bit from another outcome have such a companion only by chance.
/// </summary>
internal static class Companions
{
    private const int Probes = 64;

    /// <summary>Of many more outcomes than this, only an even sample is searched.</summary>
    private const int LeastSearched = 8192;

    /// <summary>More than four standard errors of the difference between two shares of the probes.</summary>
    private const double LeastExcessShare = 0.4;

    /// <summary>An outcome read once or twice is rare. Counts are held as real numbers.</summary>
    private const double MostRareShots = 2.5;

    private const int Seed = 1;

    public static bool AreNearerThanChance(Outcomes counts, ReadoutMatrix[] matrices)
    {
        int[] rare = [.. Enumerable.Range(0, counts.Count).Where(i => counts.Weights[i] <= MostRareShots)];
        if (rare.Length < Probes)
            return false;

        var reach = Reach(matrices);
        var random = new Random(Seed);
        var excess = 0;
        for (var probe = 0; probe < Probes; probe++)
        {
            var outcome = counts[rare[(long)probe * rare.Length / Probes]];
            excess += HasCompanion(outcome, counts, reach) ? 1 : 0;
            excess -= HasCompanion(Decoy(counts, rare, random), counts, reach) ? 1 : 0;
        }

        return excess >= LeastExcessShare * Probes;
    }

    /// <summary>In how many bits two readings of one state differ: the mean plus a standard deviation.</summary>
    private static int Reach(ReadoutMatrix[] matrices)
    {
        var mean = matrices.Sum(matrix => matrix.Error0 + matrix.Error1);
        return (int)Math.Ceiling(mean + Math.Sqrt(mean));
    }

    private static ulong[] Decoy(Outcomes counts, int[] rare, Random random)
    {
        var decoy = new ulong[counts.Words];
        for (var bit = 0; bit < counts.Width; bit++)
            Bits.Set(decoy, bit, Bits.Get(counts[rare[random.Next(rare.Length)]], bit));
        return decoy;
    }

    private static bool HasCompanion(ReadOnlySpan<ulong> outcome, Outcomes counts, int reach)
    {
        var stride = Math.Max(1, counts.Count / LeastSearched) * outcome.Length;
        var packed = counts.Packed;
        for (var start = 0; start < packed.Length; start += stride)
        {
            var distance = 0;
            for (var word = 0; word < outcome.Length && distance <= reach; word++)
                distance += BitOperations.PopCount(outcome[word] ^ packed[start + word]);
            if (distance > 0 && distance <= reach)
                return true;
        }

        return false;
    }
}
