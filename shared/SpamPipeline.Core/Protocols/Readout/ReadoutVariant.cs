namespace SpamPipeline.Core.Protocols.Readout;

/// <summary>
/// One circuit's four choices. From the lowest, the index's bits are the value at even positions, the value at odd
/// ones, the Z before and the Z after.
/// </summary>
internal readonly record struct ReadoutVariant(int Index)
{
    /// <summary>A qubit is twirled in full for each of its two values.</summary>
    public const int Count = 2 * SweepSettings.Twirls;

    /// <summary>
    /// The turns of each half's circuits, so that every value follows a 0 as often as a 1, beside either value.
    /// </summary>
    private static readonly int[] BalancedTurns = [0, 1, 3, 2, 4, 7, 5, 6];

    public static IEnumerable<ReadoutVariant> All =>
        Enumerable.Range(0, Count).Select(index => new ReadoutVariant(index));

    public bool ZBefore => Choice(2) == 1;

    public bool ZAfter => Choice(3) == 1;

    /// <summary>Whether it runs in the later half.</summary>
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

    /// <summary>A poor reset leaves a trace of the circuit before, which repeated reads would take for δ_SP.</summary>
    public int TurnIn(GroupContext group)
    {
        var inHalf = Index % BalancedTurns.Length;
        return group.Reads == 1 ? Index : Index - inHalf + BalancedTurns[inHalf];
    }

    public int ValueAt(int position) => Choice(position % 2);

    private int Choice(int bit) => (Index >> bit) & 1;
}
