using SpamPipeline.Core.Circuits;
using SpamPipeline.Core.Numerics;

namespace SpamPipeline.Core.Protocols.Cooling;

/// <summary>Yu and Wei's Fig. 9. One Pauli on the pair twirls both the CNOT and the readout.</summary>
/// <param name="gates">The device's gates.</param>
/// <param name="pair">The two qubits, in the order in which they are read.</param>
/// <param name="bit">Which of them is cooled. The other is the ancilla.</param>
/// <param name="shots">The shots of each circuit.</param>
internal sealed class CoolingCircuits(NativeGates gates, IReadOnlyList<int> pair, int bit, long shots)
{
    public const int Twirls = PauliIndex.PerQubit * PauliIndex.PerQubit;

    public const string UncooledSetting = "uncooled";

    private readonly int _qubit = pair[bit];
    private readonly int _ancilla = pair[1 - bit];

    private static IEnumerable<PauliPair> Paulis => Enumerable.Range(0, Twirls).Select(bits => new PauliPair(bits));

    public static string CooledSetting(int bit) => $"cooled{bit}";

    public IEnumerable<GroupCircuit> Uncooled() =>
        Paulis.Select(twirl => Measured(UncooledSetting, twirl, twirl.AddTo(gates.Circuit(), _qubit, _ancilla)));

    public IEnumerable<GroupCircuit> Cooled() => Paulis.Select(Cooled);

    /// <summary>A CNOT is its own inverse, so the Pauli that it makes of the twirl becomes the twirl again.</summary>
    private GroupCircuit Cooled(PauliPair twirl)
    {
        var circuit = twirl.AfterCnot.AddTo(gates.Circuit(), _qubit, _ancilla);
        circuit.Barrier(_qubit, _ancilla).Cnot(_qubit, _ancilla).Barrier(_qubit, _ancilla);
        return Measured(CooledSetting(bit), twirl, circuit);
    }

    private GroupCircuit Measured(string setting, PauliPair twirl, CircuitBuilder circuit)
    {
        var ideal = (twirl.ControlX ? 1 << bit : 0) | (twirl.TargetX ? 1 << (1 - bit) : 0);
        return new GroupCircuit(setting, ideal, shots, circuit.Measure(pair));
    }
}
