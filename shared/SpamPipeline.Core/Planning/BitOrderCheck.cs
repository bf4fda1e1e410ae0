using SpamPipeline.Core.Diagnostics;
using SpamPipeline.Core.Text;

namespace SpamPipeline.Core.Planning;

/// <summary>Refuses a sweep's counts whose bits are evidently reversed, since they would fit as dead qubits.</summary>
/// <remarks>
/// A dead qubit follows no value, so it is no evidence either way. Neither is a bit that is always asked for the same
/// value as its mirror image. A qubit that is read several times counts once, and again after an X.
/// </remarks>
internal static class BitOrderCheck
{
    /// <summary>A bit follows a value if its contrast against it is above this.</summary>
    private const double LeastContrast = 0.5;

    /// <summary>Noise can make one bit seem to follow its mirror image, but a reversal moves bits in pairs.</summary>
    private const int LeastReversedBits = 2;

    /// <summary>The share of the bits that tell the orders apart which must speak for the reversed one.</summary>
    private const double NearlyAll = 0.9;

    /// <summary>Two qubits that are stuck, one at each value, can look reversed in a single circuit.</summary>
    private const int LeastUnprovenBits = 3;

    public static void Run(IReadOnlyList<ExpectedCounts> circuits)
    {
        if (FindReversed(circuits) is { } reversed)
            throw new InvalidInputException(Explain(reversed));
    }

    /// <summary>The first circuit that is reversed, by itself or together with the rest; null if none is.</summary>
    public static ExpectedCounts? FindReversed(IReadOnlyList<ExpectedCounts> circuits)
    {
        var readouts = circuits.Where(circuit => circuit.IsReadout).ToLookup(circuit => circuit.Layout);
        var alone = circuits.FirstOrDefault(circuit => IsReversed(circuit, [.. readouts[circuit.Layout]]));
        var together = CanTell(circuits) ? AreReversedTogether(circuits) : ReadOrder.IsReversed(circuits);
        return alone ?? (together ? circuits[0] : null);
    }

    public static string Explain(ExpectedCounts reversed)
    {
        var used = reversed.Counts.Origin?.BitOrder ?? BitOrder.Right;
        var fitting = Json.Name(used == BitOrder.Right ? BitOrder.Left : BitOrder.Right);
        var onlyReadsTell = reversed.Qubits.Distinct().Count() < reversed.Qubits.Count && !reversed.TellingBits.Any();
        var symptom = onlyReadsTell ? "a qubit's first read looks like its last" : "the qubits look dead";
        return $"The counts are in the wrong bit order: with bit 0 at the {Json.Name(used)} {symptom}, "
            + $"and with bit 0 at the {fitting} they fit. Set bitOrder to {fitting}, or reverse the bits.";
    }

    /// <summary>Warns if a reversal would swap qubits' errors, and none of these circuits could show it.</summary>
    public static Warning? Unchecked(IReadOnlyList<ExpectedCounts> circuits)
    {
        var orderMatters = circuits.Any(circuit => circuit.Qubits.Count > 1 && !circuit.IsOrderFixed);
        if (!orderMatters || CanTell(circuits) || ReadOrder.IsConfirmed(circuits))
            return null;
        return WarningCode.BitOrderUnchecked.Saying(
            "These circuits ask for outcomes that read the same from both ends, so the bit order could not be checked. "
                + "If it is wrong, qubits get each other's errors. Check bitOrder against your SDK's."
        );
    }

    private static bool CanTell(IReadOnlyList<ExpectedCounts> circuits) =>
        circuits.Any(circuit => circuit.TellingBits.Any());

    private static bool AreReversedTogether(IReadOnlyList<ExpectedCounts> circuits)
    {
        var bits = circuits
            .GroupBy(circuit => (circuit.Setting, circuit.Layout))
            .SelectMany(alike => Judge([.. alike]))
            .ToList();
        var straight = bits.Count(bit => bit.FollowsOwn && !bit.FollowsMirror);
        var reversed = bits.Count(bit => bit.FollowsMirror && !bit.FollowsOwn);
        return reversed >= LeastReversedBits && reversed >= NearlyAll * (reversed + straight);
    }

    /// <summary>Judges one circuit, since counts may come in parts, and only some parts may be reversed.</summary>
    private static bool IsReversed(ExpectedCounts circuit, ExpectedCounts[] readouts)
    {
        var clear = circuit
            .TellingBits.Where(bit => circuit.ClearValue(bit) is not null)
            .DistinctBy(circuit.Witness)
            .ToList();
        var reversed = clear.FindAll(circuit.Contradicts);
        if (reversed.Count < NearlyAll * clear.Count)
            return false;
        var isEnoughAlone = reversed.Count >= LeastUnprovenBits;
        return isEnoughAlone || reversed.Count(bit => IsAlive(bit, readouts)) >= LeastReversedBits;
    }

    /// <summary>Whether a bit has read both values, and was never wrong where the two orders agree.</summary>
    private static bool IsAlive(int bit, ExpectedCounts[] readouts)
    {
        var values = readouts.Select(circuit => circuit.ClearValue(bit)).OfType<int>().Distinct();
        var agreed = readouts.Where(circuit => !circuit.Tells(bit)).ToList();
        return values.Count() == 2 && agreed.Count > 0 && !agreed.Exists(circuit => circuit.Contradicts(bit));
    }

    /// <summary>Judges each bit over circuits of one setting on the same qubits.</summary>
    private static IEnumerable<(bool FollowsOwn, bool FollowsMirror)> Judge(ExpectedCounts[] circuits)
    {
        var width = circuits[0].Qubits.Count;
        foreach (var bit in Enumerable.Range(0, width).DistinctBy(circuits[0].Witness))
        {
            var ones = Array.ConvertAll(circuits, circuit => circuit.SharesOfOnes[bit]);
            yield return (Follows(ones, circuits, bit), Follows(ones, circuits, width - 1 - bit));
        }
    }

    private static bool Follows(double[] ones, ExpectedCounts[] circuits, int idealBit)
    {
        var byIdeal = circuits.Index().ToLookup(each => each.Item.IdealBits[idealBit], each => ones[each.Index]);
        var takesBothValues = byIdeal.Count == 2;
        return takesBothValues && byIdeal[1].Average() - byIdeal[0].Average() > LeastContrast;
    }
}
