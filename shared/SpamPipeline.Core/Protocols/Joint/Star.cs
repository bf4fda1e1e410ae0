using SpamPipeline.Core.Circuits;
using SpamPipeline.Core.Numerics;

namespace SpamPipeline.Core.Protocols.Joint;

/// <summary>A named group with an ancilla that is coupled to each of the others, its targets.</summary>
/// <param name="Members">The group's qubits, in the order in which they are read.</param>
/// <param name="AncillaBit">The ancilla's place among them.</param>
internal sealed record Star(IReadOnlyList<int> Members, int AncillaBit)
{
    public int Ancilla => Members[AncillaBit];

    public int AncillaMask => 1 << AncillaBit;

    public int[] Targets => [.. Members.Where(qubit => qubit != Ancilla)];

    /// <summary>The number of sets of the targets, and of their basis states.</summary>
    public int SetCount => 1 << (Members.Count - 1);

    /// <summary>The ancilla is the last member that is coupled to all the others. Null if none is.</summary>
    public static Star? Of(IReadOnlyList<int> members, NativeGates gates)
    {
        bool IsHub(int hub) => members.All(other => other == hub || gates.Has(hub, other) || gates.Has(other, hub));
        var bit = members.ToList().FindLastIndex(IsHub);
        return bit < 0 ? null : new Star(members, bit);
    }

    /// <summary>Turns a bit for each target into a bit for each member, the ancilla's being 0.</summary>
    public int MaskOf(int set)
    {
        var belowAncilla = set & (AncillaMask - 1);
        return belowAncilla | ((set - belowAncilla) << 1);
    }

    public IEnumerable<int> TargetsIn(int set) => Targets.Where((_, bit) => IndexDigits.IsSet(set, bit));
}
