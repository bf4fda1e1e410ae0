namespace SpamPipeline.Core.Devices.Noise;

/// <summary>The simulator's noise. An entry that names no qubits stands for all those without an entry of their own.</summary>
internal sealed record NoiseModel
{
    public IReadOnlyList<QubitNoise> Qubits { get; init; } = [];

    public IReadOnlyList<CouplerNoise> Couplers { get; init; } = [];

    public IReadOnlyList<CorrelatedNoise>? Correlations { get; init; }

    public SimulatedDrift? Drift { get; init; }

    public QubitNoise[] ByQubit(int qubitCount)
    {
        var all = new QubitNoise[qubitCount];
        Array.Fill(all, Qubits.FirstOrDefault(noise => noise.Qubit is null) ?? new QubitNoise());
        foreach (var noise in Qubits.Where(noise => noise.Qubit is not null))
            all[noise.Qubit!.Value] = noise;
        return all;
    }

    public Func<Edge, CouplerNoise> ByEdge()
    {
        var fallback = Couplers.FirstOrDefault(noise => noise.Qubits is null) ?? new CouplerNoise();
        var named = Couplers.Where(noise => noise.Qubits is not null).ToDictionary(noise => Edge.Of(noise.Qubits!));
        return edge => named.GetValueOrDefault(edge, fallback);
    }

    public void Check(Device device, IReadOnlySet<Edge> edges)
    {
        Require.NoNulls(Qubits, "simulator.qubits");
        Require.NoNulls(Couplers, "simulator.couplers");
        Require.NoNulls(Correlations, "simulator.correlations");
        foreach (var noise in Correlations ?? [])
            noise.Check(device);
        Drift?.Check(device);
        var (qubits, couplers) = (new HashSet<int?>(), new HashSet<Edge?>());
        foreach (var noise in Qubits)
        {
            var name = noise.Qubit is null ? "The default simulated qubit" : $"Simulated qubit {noise.Qubit}";
            device.CheckQubit(noise.Qubit ?? 0);
            Require.That(qubits.Add(noise.Qubit), $"{name} appears twice.");
            noise.Check(name);
        }

        foreach (var noise in Couplers)
        {
            var name = noise.Qubits is null
                ? "The default simulated coupler"
                : $"Simulated coupler [{Require.List(noise.Qubits)}]";
            Require.That(
                noise.Qubits is null || (noise.Qubits.Length == 2 && edges.Contains(Edge.Of(noise.Qubits))),
                $"{name} is not among the couplings."
            );
            Require.That(couplers.Add(noise.Qubits is null ? null : Edge.Of(noise.Qubits)), $"{name} appears twice.");
            noise.Check(name);
        }
    }

    /// <summary>The checks that one- and two-qubit gates share.</summary>
    public static void CheckGate(string name, double depolarizing, double overRotation, double gateTime)
    {
        Require.Rate(depolarizing, $"{name}'s depolarizing");
        Require.That(Math.Abs(overRotation) <= Math.PI, $"{name}'s overRotation must be an angle from -π to π.");
        Require.That(gateTime is >= 0 and <= 1e12, $"{name}'s gateTime must be nanoseconds, and not negative.");
    }
}
