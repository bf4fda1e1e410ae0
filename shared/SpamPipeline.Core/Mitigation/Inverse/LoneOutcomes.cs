using System.Runtime.InteropServices;
using SpamPipeline.Core.Measurements;

namespace SpamPipeline.Core.Mitigation.Inverse;

/// <summary>
/// Finds light outcomes that lie too far from all others to matter to them, or to feel any but the heavy ones. Two
/// outcomes within r bits of each other agree on one of r + 1 blocks, so this takes linear time, which the search does
/// not on random strings.
/// </summary>
internal static class LoneOutcomes
{
    public const double MostLightShots = 2.5;

    /// <summary>With fewer targets the search is quick anyway.</summary>
    private const int LeastTargets = 20_000;

    /// <summary>On shorter blocks, most outcomes agree with another by chance.</summary>
    private const int LeastBlockBits = 20;

    /// <summary>Whether each outcome is one, or null if it is not worth looking.</summary>
    public static bool[]? Find(PairKernel kernel)
    {
        var outcomes = kernel.Observed;
        var blocks = Array.FindIndex(kernel.LargestAtDistance, largest => MostLightShots * largest < kernel.Cut);
        if (kernel.Targets.Length < LeastTargets || blocks < 0 || outcomes.Width < LeastBlockBits * blocks)
            return null;

        var areLone = Array.ConvertAll(outcomes.Weights, shots => Math.Abs(shots) <= MostLightShots);
        var firstByHash = new Dictionary<ulong, int>(outcomes.Count);
        for (var block = 0; block < blocks; block++)
        {
            Cancellation.Check();
            var mask = new ulong[outcomes.Words];
            for (var bit = block; bit < outcomes.Width; bit += blocks)
                Bits.Set(mask, bit, 1);
            firstByHash.Clear();
            for (var place = 0; place < outcomes.Count; place++)
            {
                var hash = WordBits.Hash(outcomes[place], mask, salt: 0);
                ref var first = ref CollectionsMarshal.GetValueRefOrAddDefault(firstByHash, hash, out var isShared);
                if (isShared)
                    areLone[first] = areLone[place] = false;
                else
                    first = place;
            }
        }

        return areLone;
    }
}
