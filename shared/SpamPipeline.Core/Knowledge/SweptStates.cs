using SpamPipeline.Core.Numerics;

namespace SpamPipeline.Core.Knowledge;

/// <summary>What is known of the states that a cluster was in while a member's combined errors were measured.</summary>
internal static class SweptStates
{
    /// <summary>
    /// Sets of the cluster's states. Each set had an equal share of the shots; how it divided that is unknown.
    /// </summary>
    public static IEnumerable<IEnumerable<int>> Of(List<QubitCalibration> members, int bit, int asked)
    {
        var states = Enumerable.Range(0, 1 << members.Count).Where(state => IndexDigits.Bit(state, bit) == asked);
        if (members.TrueForAll(member => WasReadAlone(member) && member.MeasuredAt == members[bit].MeasuredAt))
            return states.Where(state => AlternatesByNumber(state, members)).Chunk(1);

        // A qubit's partner takes both values equally.
        var partnerBit = members.FindIndex(member => member.Qubit == PartnerOf(members[bit]));
        return partnerBit < 0 ? [states] : states.GroupBy(state => IndexDigits.Bit(state, partnerBit));
    }

    /// <summary>Lone qubits of even number all hold one value, and those of odd number another.</summary>
    private static bool AlternatesByNumber(int state, List<QubitCalibration> members) =>
        members
            .Index()
            .GroupBy(member => member.Item.Qubit % 2, member => IndexDigits.Bit(state, member.Index))
            .All(values => values.Distinct().Count() == 1);

    /// <summary>One that found no ancilla ran among pairs, whose states get unequal shares of the shots.</summary>
    private static bool WasReadAlone(QubitCalibration qubit) =>
        qubit is { Status: QubitStatus.Ok, ReadoutChecks.MeasuredAt: null } && PartnerOf(qubit) is null;

    /// <summary>A test that was carried forward has a time of its own, and tells nothing of the latest sweep.</summary>
    private static int? PartnerOf(QubitCalibration qubit) =>
        qubit.ReadoutChecks is { MeasuredAt: null, JointErrors.MeasuredAt: null } checks ? checks.Partner : null;
}
