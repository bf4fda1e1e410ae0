namespace SpamPipeline.Core.Numerics;

/// <summary>A product of Paulis as a number. Qubit k's factor is its base-4 digit k.</summary>
internal static class PauliIndex
{
    public const int I = 0;
    public const int X = 1;
    public const int Y = 2;
    public const int Z = 3;

    public const int PerQubit = 4;

    /// <summary>The axes, which are numbered from 0 in this order.</summary>
    public const string Axes = "XYZ";

    private const int BitsPerQubit = 2;

    public static int Count(int qubits) => 1 << (BitsPerQubit * qubits);

    /// <summary>The number of qubits that have this many Paulis.</summary>
    public static int Qubits(int count) => int.Log2(count) / BitsPerQubit;

    public static int OfAxis(int axis) => X + axis;

    public static int Factor(int pauli, int qubit) => (pauli >> (BitsPerQubit * qubit)) & (PerQubit - 1);

    /// <summary>The product with one factor on a qubit and I on the rest. Those of different qubits add.</summary>
    public static int OnQubit(int factor, int qubit) => factor << (BitsPerQubit * qubit);

    /// <summary>The qubits that a Pauli flips (X or Y), and those to which it gives a sign (Y or Z), as bits.</summary>
    public static (int Flips, int Signs) Masks(int pauli)
    {
        var flips = 0;
        var signs = 0;
        for (var qubit = 0; pauli != 0; qubit++, pauli >>= BitsPerQubit)
        {
            // In binary, X is 01, Y is 10 and Z is 11.
            var low = IndexDigits.Bit(pauli, 0);
            var high = IndexDigits.Bit(pauli, 1);
            flips |= (low ^ high) << qubit;
            signs |= high << qubit;
        }

        return (flips, signs);
    }
}
