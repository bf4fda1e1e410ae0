using SpamPipeline.Core.Calibrations.Results;

namespace SpamPipeline.Core.Mitigation.Pauli;

/// <summary>The qubits that a measured group has in common with a circuit.</summary>
/// <param name="Group">The group's model.</param>
/// <param name="Bits">Where those qubits are in the circuit's outcomes.</param>
/// <param name="Places">Where the same qubits are in the group.</param>
internal sealed record GroupPart(GroupNoise Group, int[] Bits, int[] Places)
{
    public static GroupPart Of(GroupNoise group, List<int> qubits)
    {
        int[] places =
        [
            .. Enumerable.Range(0, group.Qubits.Count).Where(place => qubits.Contains(group.Qubits[place])),
        ];
        var bits = Array.ConvertAll(places, place => qubits.IndexOf(group.Qubits[place]));
        return new GroupPart(group, bits, places);
    }

    /// <summary>The distribution of error patterns on these qubits, under a model of the whole group.</summary>
    public double[] ErrorsAt(int depth, Decays model) => model.On(Places).At(depth);
}
