using SpamPipeline.Core.Numerics;

namespace SpamPipeline.Core.Protocols.Detector;

/// <summary>
/// A named group gets all its 6ᵏ product states. Otherwise each qubit gets its six, with its partner in the same and
/// in the opposite one, so that crosstalk averages out. Each runs with and without a Z first, against coherent
/// preparation error.
/// </summary>
internal static class DetectorCircuits
{
    public static IEnumerable<GroupCircuit> For(GroupContext group)
    {
        Preparation[] preparations = [.. group.Named ? AllProducts(group.Qubits.Count) : SameAndOpposite()];
        var perAxis = preparations.Length / PauliIndex.Axes.Length;
        foreach (var preparation in preparations)
        {
            var shots = group.Settings.ShotsEach(perAxis);
            yield return Circuit(group, preparation, shots, zFirst: false);
            yield return Circuit(group, preparation, shots, zFirst: true);
        }
    }

    /// <summary>One setting holds both signs of an axis.</summary>
    public static string AxisSetting(PauliState state) => $"detector {state.AxisName}";

    public static string ProductSetting(int size, int product) => $"detector{size} {product}";

    private static IEnumerable<Preparation> AllProducts(int size)
    {
        if (size > DetectorProtocol.LargestGroup)
            yield break;
        for (var product = 0; product < PauliState.Products(size); product++)
            yield return new Preparation(ProductSetting(size, product), product);
    }

    private static IEnumerable<Preparation> SameAndOpposite()
    {
        foreach (var state in PauliState.All)
        {
            yield return new Preparation(AxisSetting(state), PauliState.Product(state, state));
            yield return new Preparation(AxisSetting(state), PauliState.Product(state, state.Opposite));
        }
    }

    private static GroupCircuit Circuit(GroupContext group, Preparation preparation, long shots, bool zFirst)
    {
        var circuit = group.Gates.Circuit();
        var ideal = 0;
        foreach (var (bit, qubit) in group.Qubits.Index())
        {
            var state = PauliState.FactorOf(preparation.Product, bit);
            circuit.Pauli(qubit, x: false, z: zFirst);
            state.Prepare(circuit, qubit);
            ideal |= state.Outcome << bit;
        }

        return new GroupCircuit(preparation.Setting, ideal, shots, circuit.Measure(group.Qubits));
    }

    private sealed record Preparation(string Setting, int Product);
}
