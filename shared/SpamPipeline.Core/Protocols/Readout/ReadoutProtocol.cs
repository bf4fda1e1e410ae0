namespace SpamPipeline.Core.Protocols.Readout;

/// <summary>Each qubit's combined errors: ask for 0 and for 1, and count the wrong answers.</summary>
internal sealed class ReadoutProtocol : IProtocol
{
    public const string Setting = "readout";

    public string Name => "readout";

    /// <summary>
    /// Every pair of values on two qubits, each with and without a Z before and after the preparing X. The Zs
    /// average away coherent preparation error and a non-diagonal detector (Yu and Wei, Sec. 2).
    /// </summary>
    public IEnumerable<GroupCircuit> Circuits(GroupContext group) =>
        Enumerable.Range(0, Variant.Count).Select(index => Build(group, new Variant(index)));

    public GroupFit Fit(GroupContext group, GroupCounts counts, GroupFit fit) =>
        fit.WithEachQubit((qubit, bit) => WithCombinedErrors(qubit, counts, bit).MarkedIfDead());

    private static GroupCircuit Build(GroupContext group, Variant variant)
    {
        var circuit = group.Gates.Circuit();
        var ideal = 0;
        foreach (var (bit, qubit) in group.Qubits.Index())
        {
            // Lone qubits alternate by number, so that neighbours do not always hold the same value.
            var position = group.Qubits.Count == 1 ? qubit : bit;
            var value = variant.ValueAt(position);
            circuit.Pauli(qubit, x: value == 1, z: variant.ZBefore);
            circuit.Barrier(qubit);
            circuit.Pauli(qubit, x: false, z: variant.ZAfter);
            ideal |= value << bit;
        }

        var shots = group.Settings.ShotsEach(SweepSettings.Twirls);
        return new GroupCircuit(Setting, ideal, shots, circuit.Measure(group.Qubits));
    }

    private static QubitCalibration WithCombinedErrors(QubitCalibration qubit, GroupCounts counts, int bit) =>
        qubit with
        {
            Spam0 = Error(counts, bit, ideal: 0),
            Spam1 = Error(counts, bit, ideal: 1),
        };

    private static Estimate Error(GroupCounts counts, int bit, int ideal)
    {
        var error = counts.Error(Setting, bit, ideal);
        return error.Within(0, 1) with { AtBoundary = error.Value is <= 0 or >= 1 };
    }

    /// <summary>
    /// One circuit's four choices. From the lowest, the index's bits are the value at even positions, the value at odd
    /// ones, the Z before and the Z after.
    /// </summary>
    private readonly record struct Variant(int Index)
    {
        /// <summary>A qubit is twirled in full for each of its two values.</summary>
        public const int Count = 2 * SweepSettings.Twirls;

        public bool ZBefore => Choice(2) == 1;

        public bool ZAfter => Choice(3) == 1;

        public int ValueAt(int position) => Choice(position % 2);

        private int Choice(int bit) => (Index >> bit) & 1;
    }
}
