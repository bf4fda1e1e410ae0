namespace SpamPipeline.Core.Circuits;

/// <summary>A Pauli on a CNOT's two qubits, without its sign. From the lowest, the bits are the control's X and Z, then the target's.</summary>
internal readonly record struct PauliPair(int Bits)
{
    public bool ControlX => (Bits & 1) != 0;

    public bool ControlZ => (Bits & 2) != 0;

    public bool TargetX => (Bits & 4) != 0;

    public bool TargetZ => (Bits & 8) != 0;

    public PauliPair Exchanged => new(Bits >> 2 | (Bits & 3) << 2);

    /// <summary>What it becomes when moved through the CNOT: X spreads to the target, and Z to the control.</summary>
    public PauliPair AfterCnot => new(Bits ^ (ControlX ? 4 : 0) ^ (TargetZ ? 2 : 0));

    public static PauliPair operator *(PauliPair a, PauliPair b) => new(a.Bits ^ b.Bits);

    public static PauliPair Of(char control, char target) => new("IXZY".IndexOf(control) | "IXZY".IndexOf(target) << 2);

    public static PauliPair OnBoth(bool x, bool z) => new((x ? 5 : 0) | (z ? 10 : 0));

    public CircuitBuilder AddTo(CircuitBuilder circuit, int control, int target) =>
        circuit.Pauli(control, ControlX, ControlZ).Pauli(target, TargetX, TargetZ);
}
