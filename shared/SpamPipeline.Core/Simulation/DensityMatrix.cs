using System.Numerics.Tensors;

namespace SpamPipeline.Core.Simulation;

/// <summary>A few qubits' density matrix as its 4ⁿ real Pauli coefficients. Qubit k is base-4 digit k of the index.</summary>
internal sealed class DensityMatrix
{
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
            _coefficients = new double[4 * lower.Length];
            for (var pauli = 0; pauli < 4; pauli++)
            {
                TensorPrimitives.Multiply(
                    lower,
                    state[pauli],
                    _coefficients.AsSpan(pauli * lower.Length, lower.Length)
                );
            }
        }
    }

    public void RotateZ(int qubit, double angle)
    {
        var (sin, cos) = Math.SinCos(angle);
        Apply([1, 0, 0, 0, 0, cos, -sin, 0, 0, sin, cos, 0, 0, 0, 0, 1], qubit);
    }

    /// <summary>With some probability, applies X to all these qubits. That shrinks each Pauli with an odd number of Y and Z on them.</summary>
    public void FlipTogether(IEnumerable<int> qubits, double probability)
    {
        var highBits = qubits.Sum(qubit => 2 << 2 * qubit);
        for (var pauli = 0; pauli < _coefficients.Length && probability > 0; pauli++)
            _coefficients[pauli] *= 1 - 2 * probability * (int.PopCount(pauli & highBits) & 1);
    }

    /// <summary>Applies a row-major transfer matrix to one qubit, or to two with the first as its high digit.</summary>
    public void Apply(ReadOnlySpan<double> channel, int first, int second = -1)
    {
        var size = second < 0 ? 4 : 16;
        Span<int> offsets = stackalloc int[size];
        for (var i = 0; i < size; i++)
            offsets[i] = second < 0 ? i << 2 * first : (i >> 2 << 2 * first) | ((i & 3) << 2 * second);
        var digits = offsets[^1];
        Span<double> input = stackalloc double[size];
        for (var origin = 0; origin < _coefficients.Length; origin = ((origin | digits) + 1) & ~digits)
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
        // Each step turns the highest remaining Pauli digit into an outcome bit.
        var values = _coefficients;
        for (var qubit = _qubits - 1; qubit >= 0; qubit--)
        {
            var length = 1 << 2 * qubit;
            var next = new double[values.Length / 2];
            for (var block = 0; block < values.Length / (4 * length); block++)
            {
                var zero = next.AsSpan(2 * block * length, length);
                for (var pauli = 0; pauli < 4; pauli++)
                {
                    TensorPrimitives.MultiplyAdd(
                        values.AsSpan((4 * block + pauli) * length, length),
                        detectors[qubit][pauli],
                        zero,
                        zero
                    );
                }

                TensorPrimitives.Subtract(
                    values.AsSpan(4 * block * length, length),
                    zero,
                    next.AsSpan((2 * block + 1) * length, length)
                );
            }

            values = next;
        }

        return Array.ConvertAll(values, value => Math.Max(0, value));
    }
}
