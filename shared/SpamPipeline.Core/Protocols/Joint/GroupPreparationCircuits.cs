using SpamPipeline.Core.Circuits;
using SpamPipeline.Core.Numerics;
using SpamPipeline.Core.Protocols.Ancilla;

namespace SpamPipeline.Core.Protocols.Joint;

/// <summary>
/// The circuits of <see cref="GroupPreparation"/>. A set of the qubits, like a state, has a bit for each.
/// </summary>
internal sealed class GroupPreparationCircuits(NativeGates gates, IReadOnlyList<int> qubits, int ancilla)
{
    /// <summary>The setting in which the qubits themselves are read.</summary>
    public const string Direct = "direct";

    // The bits of a twirl of the ancilla: which gates it gets before and after the CNOTs.
    private const int XAfter = 0;
    private const int ZBefore = 1;
    private const int ZAfter = 2;
    private const int AncillaTwirls = 8;

    public static string ParitySetting(int set) => $"parity {set}";

    public IEnumerable<GroupCircuit> All()
    {
        var states = 1 << qubits.Count;
        for (var set = 0; set < states; set++)
        {
            for (var twirl = 0; twirl < AncillaTwirls; twirl++)
                yield return Parity(set, twirl);
        }

        for (var state = 0; state < states; state++)
        {
            for (var twirl = 0; twirl < states; twirl++)
                yield return BasisState(state, twirl);
        }
    }

    /// <summary>Fig. 2: the CNOTs copy the parity of a set to the ancilla, whose own SPAM is averaged.</summary>
    private GroupCircuit Parity(int set, int twirl)
    {
        var circuit = gates.Circuit().Pauli(ancilla, x: false, z: IndexDigits.IsSet(twirl, ZBefore));
        foreach (var qubit in qubits.Where((_, bit) => IndexDigits.IsSet(set, bit)))
            circuit.Cnot(qubit, ancilla);
        circuit.Barrier(ancilla);
        circuit.Pauli(ancilla, x: IndexDigits.IsSet(twirl, XAfter), z: IndexDigits.IsSet(twirl, ZAfter));
        var ideal = IndexDigits.Bit(twirl, XAfter);
        return new GroupCircuit(ParitySetting(set), ideal, StandaloneCircuits.AnyShots, circuit.Measure(ancilla));
    }

    private GroupCircuit BasisState(int state, int twirl)
    {
        var circuit = gates.Circuit();
        foreach (var (bit, qubit) in qubits.Index())
            circuit.Pauli(qubit, x: IndexDigits.IsSet(state, bit), z: IndexDigits.IsSet(twirl, bit));
        return new GroupCircuit(Direct, state, StandaloneCircuits.AnyShots, circuit.Measure(qubits));
    }
}
