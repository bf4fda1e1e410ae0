namespace SpamPipeline.Core.Circuits;

/// <summary>Yu and Wei's Fig. 6: Ry(θ) on every qubit, then CNOTs along the chain from bit 0.</summary>
internal static class BenchmarkCircuit
{
    public static Circuit Build(
        NativeGates gates,
        IReadOnlyList<int> chain,
        double angle,
        params IReadOnlyList<int> flipped
    )
    {
        var circuit = gates.Circuit();
        foreach (var qubit in flipped)
            circuit.X(qubit);
        foreach (var qubit in chain)
            circuit.Ry(qubit, angle);
        for (var i = 1; i < chain.Count; i++)
            circuit.Cnot(chain[i - 1], chain[i]);
        return circuit.Measure(chain);
    }

    /// <summary>One minus the overlap of two distributions (Eq. 40).</summary>
    public static double Infidelity(IEnumerable<double> first, IEnumerable<double> second)
    {
        var amplitude = first.Zip(second, (p, q) => Math.Sqrt(p * q)).Sum();
        return Math.Max(0, 1 - Math.Pow(amplitude, 2));
    }
}
