using SpamPipeline.Core.Text;

namespace SpamPipeline.Core.Planning;

/// <summary>A device-wide circuit's counts, beside what a perfect device would read into each bit.</summary>
internal sealed record ExpectedCounts(string Setting, IReadOnlyList<int> Qubits, int[] IdealBits, Counts Counts);

/// <summary>Refuses a sweep's counts whose bits are evidently reversed, since they would fit as dead qubits.</summary>
/// <remarks>
/// A dead qubit follows no value, so it is no evidence either way. Neither is a bit that is always asked for the same
/// value as its mirror image.
/// </remarks>
internal static class BitOrderCheck
{
    /// <summary>A bit follows a value if its contrast against it is above this.</summary>
    private const double LeastContrast = 0.5;

    /// <summary>Noise can make one bit seem to follow its mirror image, but a reversal moves bits in pairs.</summary>
    private const int LeastReversedBits = 2;

    /// <summary>The share of the bits that tell the orders apart which must speak for the reversed one.</summary>
    private const double NearlyAll = 0.9;

    public static void Run(IReadOnlyList<ExpectedCounts> circuits)
    {
        var bits = circuits
            .GroupBy(circuit => (circuit.Setting, Qubits: string.Join(',', circuit.Qubits)))
            .SelectMany(alike => Judge([.. alike]))
            .ToList();
        var straight = bits.Count(bit => bit.FollowsOwn && !bit.FollowsMirror);
        var reversed = bits.Count(bit => bit.FollowsMirror && !bit.FollowsOwn);
        var isReversed = reversed >= LeastReversedBits && reversed >= NearlyAll * (reversed + straight);

        var used = circuits[0].Counts.Origin?.BitOrder ?? BitOrder.Right;
        var fitting = Json.Name(used == BitOrder.Right ? BitOrder.Left : BitOrder.Right);
        Require.That(
            !isReversed,
            $"The counts are in the wrong bit order: with bit 0 at the {Json.Name(used)} the qubits look dead, "
                + $"and with bit 0 at the {fitting} they fit. Set bitOrder to {fitting}, or reverse the bits."
        );
    }

    /// <summary>Judges each bit over circuits of one setting on the same qubits.</summary>
    private static IEnumerable<(bool FollowsOwn, bool FollowsMirror)> Judge(ExpectedCounts[] circuits)
    {
        var width = circuits[0].Qubits.Count;
        for (var bit = 0; bit < width; bit++)
        {
            var ones = Array.ConvertAll(circuits, circuit => ShareOfOnes(circuit.Counts, bit));
            yield return (Follows(ones, circuits, bit), Follows(ones, circuits, width - 1 - bit));
        }
    }

    private static double ShareOfOnes(Counts counts, int bit) =>
        counts.Outcomes.Select([bit]).ToDense()[1] / counts.Shots;

    private static bool Follows(double[] ones, ExpectedCounts[] circuits, int idealBit)
    {
        var byIdeal = circuits.Index().ToLookup(each => each.Item.IdealBits[idealBit], each => ones[each.Index]);
        var takesBothValues = byIdeal.Count == 2;
        return takesBothValues && byIdeal[1].Average() - byIdeal[0].Average() > LeastContrast;
    }
}
