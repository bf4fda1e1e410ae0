using SpamPipeline.Core.Numerics;

namespace SpamPipeline.Core.Protocols.Joint;

/// <summary>
/// Lin et al.'s Fig. 2 for each set of the targets. Every member is read and every basis state is asked for, which
/// twirls the CNOTs and shows their noise. The empty set's circuits are also those of the detector tomography.
/// </summary>
internal sealed class JointCircuits(GroupContext group, Star star)
{
    /// <summary>A Z on all the members averages away each one's coherent preparation error.</summary>
    private static readonly bool[] ZTwirls = [false, true];

    private readonly int _stateCount = 1 << star.Members.Count;

    public static string Setting(int set) => $"joint{set}";

    public IEnumerable<GroupCircuit> All() =>
        from set in Enumerable.Range(0, star.SetCount)
        from z in ZTwirls
        from state in Enumerable.Range(0, _stateCount)
        select Parity(set, state, z);

    private GroupCircuit Parity(int set, int state, bool z)
    {
        var circuit = group.Gates.Circuit();
        foreach (var (bit, qubit) in star.Members.Index())
            circuit.Pauli(qubit, x: IndexDigits.IsSet(state, bit), z);
        foreach (var target in star.TargetsIn(set))
            circuit.Barrier(target, star.Ancilla).Cnot(target, star.Ancilla).Barrier(target, star.Ancilla);

        var ideal = IndexDigits.HasEvenParity(state, star.MaskOf(set)) ? state : state ^ star.AncillaMask;
        var shots = group.Settings.ShotsEach(_stateCount * ZTwirls.Length);
        return new GroupCircuit(Setting(set), ideal, shots, circuit.Measure(star.Members));
    }
}
