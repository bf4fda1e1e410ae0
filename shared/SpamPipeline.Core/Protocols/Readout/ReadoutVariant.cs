namespace SpamPipeline.Core.Protocols.Readout;

/// <summary>
/// One circuit's four choices. From the lowest, the index's bits are the value at even positions, the value at odd
/// ones, the Z before and the Z after.
/// </summary>
internal readonly record struct ReadoutVariant(int Index)
{
    /// <summary>A qubit is twirled in full for each of its two values.</summary>
    public const int Count = 2 * SweepSettings.Twirls;

    public static IEnumerable<ReadoutVariant> All =>
        Enumerable.Range(0, Count).Select(index => new ReadoutVariant(index));

    public bool ZBefore => Choice(2) == 1;

    public bool ZAfter => Choice(3) == 1;

    /// <summary>The circuits run in the order of their indices.</summary>
    public bool IsLate => Index >= Count / 2;

    /// <summary>Lone qubits alternate by number, so that neighbours do not always hold the same value.</summary>
    public static int Position(GroupContext group, int bit) => group.Qubits.Count == 1 ? group.Qubits[0] : bit;

    /// <summary>The variant of each of a group's readout circuits, in order.</summary>
    public static IEnumerable<ReadoutVariant> RunBy(GroupContext group) =>
        All.SelectMany(variant => Enumerable.Repeat(variant, variant.CopiesIn(group)));

    public int CopiesIn(GroupContext group)
    {
        var share = group.Share ?? ShotShare.Even;
        return ValueAt(0) == ValueAt(1) ? share.EqualStates : share.UnequalStates;
    }

    public int ValueAt(int position) => Choice(position % 2);

    private int Choice(int bit) => (Index >> bit) & 1;
}
