using SpamPipeline.Core.Calibrations.Results;

namespace SpamPipeline.Core.Mitigation.Pauli;

/// <summary>The qubits that a measured group has in common with a circuit.</summary>
/// <param name="Group">The group's model.</param>
/// <param name="Bits">Where those qubits are in the circuit's outcomes, in rising order.</param>
/// <param name="Places">Where the same qubits are in the group.</param>
internal sealed record GroupPart(GroupNoise Group, int[] Bits, int[] Places)
{
    public static GroupPart Of(GroupNoise group, List<int> qubits)
    {
        var members = group.Qubits.ToList();
        int[] bits = [.. members.Select(qubit => qubits.IndexOf(qubit)).Where(bit => bit >= 0).Order()];
        var places = Array.ConvertAll(bits, bit => members.IndexOf(qubits[bit]));
        return new GroupPart(group, bits, places);
    }
}
