using System.Numerics.Tensors;
using MathNet.Numerics.LinearAlgebra;
using SpamPipeline.Core.Numerics;

namespace SpamPipeline.Core.Mitigation.Correlated;

/// <summary>
/// One cluster's factor of the inverse. Its measured matrix is M = A·P, where P flips each member with its δ_SP. So
/// the combined errors are undone by M⁻¹, and the readout's alone by P·M⁻¹.
/// </summary>
internal sealed class ClusterInverse
{
    /// <summary>What a single qubit's inverse reaches when it is counted as dead, for each of three members.</summary>
    private const double LargestEntry = 20 * 20 * 20;

    private readonly Matrix<double> _ofCombined;
    private readonly double[] _preparationErrors;

    /// <param name="measured">The cluster.</param>
    /// <param name="bits">The bit of each measured member.</param>
    /// <param name="preparationErrors">The δ_SP to leave in the result, for each measured member.</param>
    public ClusterInverse(MeasuredCluster measured, int[] bits, double[] preparationErrors)
    {
        Measured = measured;
        Bits = bits;
        _preparationErrors = preparationErrors;
        _ofCombined = measured.ToMatrix().Inverse();
        Entries = (Flips(slopeBy: null) * _ofCombined).ToRowArrays();
    }

    public MeasuredCluster Measured { get; }

    public int[] Bits { get; }

    public int States => Measured.States;

    /// <summary>What a reading (the column) adds to the estimate of a true state (the row).</summary>
    public double[][] Entries { get; }

    /// <summary>The least that a right reading counts for.</summary>
    public double LeastDiagonal => Enumerable.Range(0, States).Min(state => Entries[state][state]);

    /// <summary>False if the readings cannot tell the states apart.</summary>
    public bool IsUsable => Entries.All(row => row.All(entry => Math.Abs(entry) < LargestEntry)) && LeastDiagonal > 0;

    public int StateIn(ReadOnlySpan<ulong> outcome)
    {
        var state = 0;
        for (var member = 0; member < Bits.Length; member++)
            state |= Measurements.Bits.Get(outcome, Bits[member]) << member;
        return state;
    }

    /// <summary>What each reading must count for, if the mean over readings is to be the true state's value.</summary>
    public double[] Unbiased(double[] trueValues)
    {
        var factors = new double[States];
        for (var state = 0; state < States; state++)
        {
            for (var read = 0; read < States; read++)
                factors[read] += trueValues[state] * Entries[state][read];
        }

        return factors;
    }

    /// <summary>The chain rule, from the factors of <see cref="Unbiased"/> to the cluster's parameters.</summary>
    public void AddSlopes(ClusterSlopes slopes, double[] trueValues, ReadOnlySpan<double> slopesByFactor)
    {
        // d(M⁻¹) = −M⁻¹·dM·M⁻¹.
        var factors = Unbiased(trueValues);
        var byState = _ofCombined * Vector<double>.Build.Dense(slopesByFactor.ToArray());
        for (var state = 0; state < States; state++)
        {
            for (var read = 0; read < States; read++)
                slopes.ByColumn[state][read] -= factors[read] * byState[state];
        }

        for (var member = 0; member < Bits.Length; member++)
            slopes.ByPreparation[member] += Vector<double>.Build.Dense(trueValues) * (Flips(member) * byState);
    }

    /// <summary>Transforms the values of all 2ⁿ outcomes in place.</summary>
    public void Apply(double[] values)
    {
        Cancellation.Check();
        int Offset(int state) => Bits.Select((bit, member) => IndexDigits.Bit(state, member) << bit).Sum();
        int[] offsets = [.. Enumerable.Range(0, States).Select(Offset)];
        var members = offsets[^1];
        Span<double> read = stackalloc double[offsets.Length];

        // Setting the members' bits makes the carry pass over them, so this counts through the other bits.
        for (var others = 0; others < values.Length; others = ((others | members) + 1) & ~members)
        {
            for (var state = 0; state < offsets.Length; state++)
                read[state] = values[others + offsets[state]];
            for (var state = 0; state < offsets.Length; state++)
                values[others + offsets[state]] = TensorPrimitives.Dot(Entries[state], read);
        }
    }

    /// <summary>P, or its slope by one member's δ_SP.</summary>
    private Matrix<double> Flips(int? slopeBy)
    {
        double Entry(int actual, int asked)
        {
            var product = 1.0;
            for (var member = 0; member < _preparationErrors.Length; member++)
            {
                var isFlipped = IndexDigits.IsSet(actual ^ asked, member);
                if (member == slopeBy)
                    product *= isFlipped ? 1 : -1;
                else
                    product *= isFlipped ? _preparationErrors[member] : 1 - _preparationErrors[member];
            }

            return product;
        }

        return Matrix<double>.Build.Dense(States, States, Entry);
    }
}
