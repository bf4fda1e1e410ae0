using SpamPipeline.Core.Circuits;
using SpamPipeline.Core.Numerics;

namespace SpamPipeline.Core.Protocols.Detector;

/// <summary>
/// One of +X, −X, +Y, −Y, +Z and −Z, numbered in that order. A product of them is a number with one base-6 digit for
/// each qubit.
/// </summary>
internal readonly record struct PauliState(int Index)
{
    public const int Count = 6;

    public static IReadOnlyList<PauliState> All { get; } =
    [.. Enumerable.Range(0, Count).Select(index => new PauliState(index))];

    public int Axis => Index / 2;

    public char AxisName => PauliIndex.Axes[Axis];

    /// <summary>
    /// What a measurement along its own axis gives: 0 for the positive state, and 1 for the negative.
    /// </summary>
    public int Outcome => Index % 2;

    public bool IsNegative => Outcome == 1;

    public PauliState Opposite => new(IsNegative ? Index - 1 : Index + 1);

    public static PauliState Positive(int axis) => new(2 * axis);

    public static int Products(int qubits) => IndexDigits.Power(Count, qubits);

    public static int Product(PauliState first, PauliState second) => first.Index + Count * second.Index;

    public static PauliState FactorOf(int product, int bit) => new(IndexDigits.Digit(product, Count, bit));

    /// <summary>A Pauli's coefficient in its density matrix, if it is made from a state of this polarization.</summary>
    public double Coefficient(int pauli, double polarization)
    {
        if (pauli == PauliIndex.I)
            return 0.5;
        if (pauli != PauliIndex.OfAxis(Axis))
            return 0;
        return (IsNegative ? -0.5 : 0.5) * polarization;
    }

    public void Prepare(CircuitBuilder circuit, int qubit)
    {
        if (AxisName == 'Z')
            circuit.Pauli(qubit, x: IsNegative, z: false);
        else
            circuit.FromZ(qubit, AxisName).Pauli(qubit, x: false, z: IsNegative);
    }
}
