namespace SpamPipeline.Core.Devices.Noise;

/// <summary>
/// The simulator's noise. An entry that names no qubits stands for all those without an entry of their own.
/// </summary>
internal sealed record NoiseModel
{
    private const double LongestGateNanoseconds = 1e12;

    public IReadOnlyList<QubitNoise> Qubits { get; init; } = [];

    public IReadOnlyList<CouplerNoise> Couplers { get; init; } = [];

    public IReadOnlyList<CorrelatedNoise>? Correlations { get; init; }

    public SimulatedDrift? Drift { get; init; }

    public IReadOnlyList<Disturbance>? Disturbances { get; init; }

    public IReadOnlyList<ReadoutCrosstalk>? Crosstalk { get; init; }

    public QubitNoise[] ByQubit(int qubitCount)
    {
        var all = new QubitNoise[qubitCount];
        var fallback = Qubits.FirstOrDefault(noise => noise.Qubit is null) ?? new QubitNoise();
        Array.Fill(all, fallback);
        foreach (var noise in Qubits)
        {
            if (noise.Qubit is { } qubit)
                all[qubit] = noise;
        }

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
        Require.NoNulls(Disturbances, "simulator.disturbances");
        foreach (var disturbance in Disturbances ?? [])
            disturbance.Check(device);
        Require.NoNulls(Crosstalk, "simulator.crosstalk");
        foreach (var crosstalk in Crosstalk ?? [])
            crosstalk.Check(device);
        Drift?.Check(device);
        CheckQubits(device);
        CheckCouplers(edges);
    }

    /// <summary>The checks that one- and two-qubit gates share.</summary>
    public static void CheckGate(string name, double depolarizing, double overRotation, double gateTime)
    {
        Require.Rate(depolarizing, $"{name}'s depolarizing");
        Require.That(Math.Abs(overRotation) <= Math.PI, $"{name}'s overRotation must be an angle from -π to π.");
        Require.That(
            gateTime is >= 0 and <= LongestGateNanoseconds,
            $"{name}'s gateTime must be nanoseconds, and not negative."
        );
    }

    private void CheckQubits(Device device)
    {
        var seen = new HashSet<int?>();
        foreach (var noise in Qubits)
        {
            var name = noise.Qubit is null ? "The default simulated qubit" : $"Simulated qubit {noise.Qubit}";
            device.CheckQubit(noise.Qubit ?? 0);
            Require.That(seen.Add(noise.Qubit), $"{name} appears twice.");
            noise.Check(name);
        }
    }

    private void CheckCouplers(IReadOnlySet<Edge> edges)
    {
        var seen = new HashSet<Edge?>();
        foreach (var noise in Couplers)
        {
            var name = "The default simulated coupler";
            Edge? edge = null;
            if (noise.Qubits is { } pair)
            {
                name = $"Simulated coupler [{Require.List(pair)}]";
                Require.That(pair.Length == 2 && edges.Contains(Edge.Of(pair)), $"{name} is not among the couplings.");
                edge = Edge.Of(pair);
            }

            Require.That(seen.Add(edge), $"{name} appears twice.");
            noise.Check(name);
        }
    }
}
