namespace SpamPipeline.Core.Circuits;

/// <summary>
/// A Pauli on a CNOT's two qubits, without its sign. From the lowest, the bits are the control's X and Z, then the
/// target's.
/// </summary>
internal readonly record struct PauliPair(int Bits)
{
    private const int X = 0b01;
    private const int Z = 0b10;
    private const int BitsPerQubit = 2;

    /// <summary>A letter's place here is its two bits.</summary>
    private const string Letters = "IXZY";

    public bool ControlX => (Control & X) != 0;

    public bool ControlZ => (Control & Z) != 0;

    public bool TargetX => (Target & X) != 0;

    public bool TargetZ => (Target & Z) != 0;

    public PauliPair Exchanged => FromParts(control: Target, target: Control);

    /// <summary>What it becomes when moved through the CNOT: X spreads to the target, and Z to the control.</summary>
    public PauliPair AfterCnot => this * FromParts(control: Target & Z, target: Control & X);

    private int Control => Bits & (X | Z);

    private int Target => Bits >> BitsPerQubit;

    public static PauliPair operator *(PauliPair a, PauliPair b) => new(a.Bits ^ b.Bits);

    public static PauliPair Of(char control, char target) =>
        FromParts(Letters.IndexOf(control), Letters.IndexOf(target));

    public static PauliPair OnBoth(bool x, bool z)
    {
        var pauli = (x ? X : 0) | (z ? Z : 0);
        return FromParts(pauli, pauli);
    }

    public CircuitBuilder AddTo(CircuitBuilder circuit, int control, int target) =>
        circuit.Pauli(control, ControlX, ControlZ).Pauli(target, TargetX, TargetZ);

    private static PauliPair FromParts(int control, int target) => new(control | (target << BitsPerQubit));
}
