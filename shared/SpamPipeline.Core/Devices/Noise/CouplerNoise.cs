namespace SpamPipeline.Core.Devices.Noise;

/// <summary>Noise that follows each native two-qubit gate.</summary>
internal sealed record CouplerNoise
{
    public int[]? Qubits { get; init; }

    /// <summary>The probability of an error, shared equally among the 15 Paulis.</summary>
    public double Depolarizing { get; init; }

    /// <summary>
    /// Probabilities of Pauli errors such as "IX". The first letter acts on the gate's first operand, the control.
    /// </summary>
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
            Require.That(
                IsPauliError(pauli),
                $"{name} has the Pauli error {Require.Quote(pauli)}; write two of I, X, Y and Z, such as IX."
            );
            Require.Rate(probability, $"{name}'s {pauli}");
        }

        Require.That(TotalError() <= 1, $"{name}'s error probabilities sum to more than 1.");
    }

    private static bool IsPauliError(string letters) =>
        letters.Length == 2 && letters != "II" && letters.All("IXYZ".Contains);
}
