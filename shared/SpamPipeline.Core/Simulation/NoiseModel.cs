using MathNet.Numerics.LinearAlgebra;

namespace SpamPipeline.Core;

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
            var name = noise.Qubits is null ? "The default simulated coupler" : $"Simulated coupler [{Require.List(noise.Qubits)}]";
            Require.That(noise.Qubits is null || (noise.Qubits.Length == 2 && edges.Contains(Edge.Of(noise.Qubits))), $"{name} is not among the couplings.");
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

internal sealed record QubitNoise
{
    public int? Qubit { get; init; }

    /// <summary>δ_SP: the initial Bloch vector is (X0, Y0, 1 − 2δ_SP).</summary>
    public double Preparation { get; init; }

    public double X0 { get; init; }

    public double Y0 { get; init; }

    public double Readout0 { get; init; }

    public double Readout1 { get; init; }

    /// <summary>The X part of the detector's element for outcome 0, which a classical detector lacks.</summary>
    public double PiX { get; init; }

    public double PiY { get; init; }

    /// <summary>Radians too far for each quarter turn.</summary>
    public double OverRotation { get; init; }

    /// <summary>The fraction by which each pulse shrinks the Bloch vector.</summary>
    public double Depolarizing { get; init; }

    /// <summary>Microseconds.</summary>
    public double? T1 { get; init; }

    /// <summary>Microseconds; 2·T1 if absent.</summary>
    public double? T2 { get; init; }

    /// <summary>Nanoseconds for one pulse.</summary>
    public double GateTime { get; init; }

    /// <summary>The initial state's coefficients of I, X, Y and Z.</summary>
    public double[] State() => [1, X0, Y0, 1 - 2 * Preparation];

    /// <summary>The coefficients of I, X, Y and Z in the detector's element for outcome 0.</summary>
    public double[] Detector() => [(1 - Readout0 + Readout1) / 2, PiX, PiY, (1 - Readout0 - Readout1) / 2];

    public Matrix<double> Relaxation(double nanoseconds)
    {
        var along = Math.Exp(-nanoseconds / 1000 / (T1 ?? double.PositiveInfinity));
        var across = T2 is { } t2 ? Math.Exp(-nanoseconds / 1000 / t2) : Math.Sqrt(along);
        var channel = Matrix<double>.Build.DenseOfDiagonalArray([1, across, across, along]);
        channel[3, 0] = 1 - along;
        return channel;
    }

    public void Check(string name)
    {
        Require.Rate(Preparation, $"{name}'s preparation");
        Require.Rate(Readout0, $"{name}'s readout0");
        Require.Rate(Readout1, $"{name}'s readout1");
        NoiseModel.CheckGate(name, Depolarizing, OverRotation, GateTime);
        Require.That(Length(State()) <= 1 + 1e-12, $"{name} starts outside the Bloch sphere: x0² + y0² + (1 − 2·preparation)² exceeds 1. Raise preparation.");
        var detector = Detector();
        Require.That(
            Length(detector) <= Math.Min(detector[0], 1 - detector[0]) + 1e-12,
            $"{name}'s detector would give negative probabilities: piX and piY are too large for its readout errors.");
        Require.That(T1 is null or (> 0 and <= 1e15) && T2 is null or (> 0 and <= 1e15) && !(T2 > 2 * T1), $"{name}'s t1 and t2 must be positive microseconds, with t2 at most twice t1.");

        static double Length(double[] parts) => Math.Sqrt(parts.Skip(1).Sum(part => part * part));
    }
}

/// <summary>Noise that follows each native two-qubit gate.</summary>
internal sealed record CouplerNoise
{
    public int[]? Qubits { get; init; }

    /// <summary>The probability of an error, shared equally among the 15 Paulis.</summary>
    public double Depolarizing { get; init; }

    /// <summary>Probabilities of Pauli errors such as "IX". The first letter acts on the gate's first operand, the control.</summary>
    public IReadOnlyDictionary<string, double>? Pauli { get; init; }

    /// <summary>Radians too far about ZZ for cz, or about ZX for cx and ecr.</summary>
    public double OverRotation { get; init; }

    /// <summary>Nanoseconds.</summary>
    public double GateTime { get; init; }

    public double TotalError() => Depolarizing + (Pauli?.Values.Sum() ?? 0);

    public void Check(string name)
    {
        NoiseModel.CheckGate(name, Depolarizing, OverRotation, GateTime);
        foreach (var (pauli, probability) in Pauli ?? new Dictionary<string, double>())
        {
            Require.That(pauli.Length == 2 && pauli != "II" && pauli.All("IXYZ".Contains), $"{name} has the Pauli error {Require.Quote(pauli)}; write two of I, X, Y and Z, such as IX.");
            Require.Rate(probability, $"{name}'s {pauli}");
        }

        Require.That(TotalError() <= 1, $"{name}'s error probabilities sum to more than 1.");
    }
}
