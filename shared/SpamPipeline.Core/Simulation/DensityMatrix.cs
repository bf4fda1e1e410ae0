using System.Numerics.Tensors;

namespace SpamPipeline.Core.Simulation;

/// <summary>
/// A few qubits' density matrix as its 4ⁿ real Pauli coefficients. Qubit k is base-4 digit k of the index.
/// </summary>
internal sealed class DensityMatrix
{
    // The values of a qubit's digit, which takes two bits. Y and Z are those with the higher bit set.
    private const int Paulis = 4;
    private const int BitsPerDigit = 2;
    private const int YOrZ = 0b10;

    private readonly double[] _coefficients;
    private readonly int _qubits;

    /// <summary>A product of one-qubit states, each given by its coefficients of I, X, Y and Z.</summary>
    public DensityMatrix(IReadOnlyList<double[]> states)
    {
        _qubits = states.Count;
        _coefficients = [1];
        foreach (var state in states)
        {
            var lower = _coefficients;
            _coefficients = new double[Paulis * lower.Length];
            for (var pauli = 0; pauli < Paulis; pauli++)
                TensorPrimitives.Multiply(lower, state[pauli], Block(_coefficients, pauli, lower.Length));
        }
    }

    private DensityMatrix(DensityMatrix other)
    {
        _qubits = other._qubits;
        _coefficients = [.. other._coefficients];
    }

    /// <summary>The part in which a qubit has this value. Its trace is the probability of that.</summary>
    public DensityMatrix Where(int qubit, int value)
    {
        var z = value == 0 ? 0.5 : -0.5;
        // csharpier-ignore
        ReadOnlySpan<double> projection =
        [
            0.5, 0, 0,   z,
              0, 0, 0,   0,
              0, 0, 0,   0,
              z, 0, 0, 0.5,
        ];
        var part = new DensityMatrix(this);
        part.Apply(projection, qubit);
        return part;
    }

    public void RotateZ(int qubit, double angle)
    {
        var (sin, cos) = Math.SinCos(angle);
        // csharpier-ignore
        ReadOnlySpan<double> rotation =
        [
            1,   0,    0, 0,
            0, cos, -sin, 0,
            0, sin,  cos, 0,
            0,   0,    0, 1,
        ];
        Apply(rotation, qubit);
    }

    /// <summary>
    /// With some probability, applies X to all these qubits. That shrinks each Pauli with an odd number of Y and Z on
    /// them.
    /// </summary>
    public void FlipTogether(IEnumerable<int> qubits, double probability)
    {
        var yOrZBits = qubits.Sum(qubit => AtDigit(YOrZ, qubit));
        for (var pauli = 0; pauli < _coefficients.Length && probability > 0; pauli++)
        {
            var parity = int.PopCount(pauli & yOrZBits) & 1;
            _coefficients[pauli] *= 1 - 2 * probability * parity;
        }
    }

    /// <summary>Applies a row-major transfer matrix to one qubit, or to two with the first as its high digit.</summary>
    public void Apply(ReadOnlySpan<double> channel, int first, int second = -1)
    {
        var onOneQubit = second < 0;
        var size = onOneQubit ? Paulis : Paulis * Paulis;

        // The channel mixes coefficients whose indices differ only in its qubits' digits, by these offsets.
        Span<int> offsets = stackalloc int[size];
        for (var i = 0; i < size; i++)
            offsets[i] = onOneQubit ? AtDigit(i, first) : AtDigit(i / Paulis, first) | AtDigit(i % Paulis, second);
        var ownDigits = offsets[^1];

        Span<double> input = stackalloc double[size];
        for (var origin = 0; origin < _coefficients.Length; origin = NextWithout(ownDigits, origin))
        {
            for (var i = 0; i < size; i++)
                input[i] = _coefficients[origin + offsets[i]];
            for (var i = 0; i < size; i++)
                _coefficients[origin + offsets[i]] = TensorPrimitives.Dot(channel.Slice(i * size, size), input);
        }
    }

    /// <summary>The distribution of outcomes, given each qubit's detector element for outcome 0.</summary>
    public double[] Measure(IReadOnlyList<double[]> detectors)
    {
        var values = _coefficients;
        for (var qubit = _qubits - 1; qubit >= 0; qubit--)
            values = MeasureHighest(values, qubit, detectors[qubit]);
        return Array.ConvertAll(values, value => Math.Max(0, value));
    }

    /// <summary>Turns the highest remaining Pauli digit into an outcome bit, below the bits read so far.</summary>
    private static double[] MeasureHighest(double[] values, int qubit, double[] detector)
    {
        var length = AtDigit(1, qubit);
        var outcomesSoFar = values.Length / (Paulis * length);
        var next = new double[values.Length / 2];
        for (var outcome = 0; outcome < outcomesSoFar; outcome++)
        {
            var readZero = Block(next, 2 * outcome, length);
            for (var pauli = 0; pauli < Paulis; pauli++)
            {
                var part = Block(values, Paulis * outcome + pauli, length);
                TensorPrimitives.MultiplyAdd(part, detector[pauli], readZero, readZero);
            }

            // The detector's two elements sum to the identity.
            var identityPart = Block(values, Paulis * outcome, length);
            var readOne = Block(next, 2 * outcome + 1, length);
            TensorPrimitives.Subtract(identityPart, readZero, readOne);
        }

        return next;
    }

    /// <summary>The index that has this value in a qubit's digit, and zero in the others.</summary>
    private static int AtDigit(int value, int qubit) => value << (BitsPerDigit * qubit);

    /// <summary>The next index in which these bits are zero. Setting them first makes the carry skip them.</summary>
    private static int NextWithout(int bits, int index) => ((index | bits) + 1) & ~bits;

    private static Span<double> Block(double[] values, int index, int length) => values.AsSpan(index * length, length);
}
