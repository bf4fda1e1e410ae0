using System.Numerics;
using MathNet.Numerics.LinearAlgebra;
using SpamPipeline.Core.Numerics;

namespace SpamPipeline.Core.Tomography;

/// <summary>How far a quantity can fall and rise. Neither is negative.</summary>
internal readonly record struct Leeway(double Down, double Up)
{
    public double Most => Math.Max(Down, Up);

    public static Leeway Of(IReadOnlyCollection<double> moves) =>
        new(Math.Max(0, -moves.Min()), Math.Max(0, moves.Max()));

    public Leeway Including(double move) => new(Math.Max(Down, -move), Math.Max(Up, move));
}

/// <summary>
/// How a state moves as each δ_SP ranges over its interval. The counts fix only the product of the detector's contrast
/// and the state's coordinates, so those with X, Y or Z on a qubit scale as its polarization does.
/// </summary>
internal sealed class PreparationEffect
{
    private static readonly double[] Unmoved = [1, 1];

    /// <summary>For each qubit in the coordinates' order, its bit and its scale at each end of its range.</summary>
    private readonly List<(int Bit, double[] Ratios)> _qubits = [];

    private PreparationEffect(IEnumerable<DetectorBlock> blocks, Func<DetectorBlock, bool> moves)
    {
        foreach (var block in blocks)
        {
            foreach (var (member, bit) in block.Bits.Index())
                _qubits.Add((bit, moves(block) ? block.Range(member).PolarizationRatios : Unmoved));
        }
    }

    public static PreparationEffect OfAll(IEnumerable<DetectorBlock> blocks) => new(blocks, _ => true);

    /// <summary>Leaves out each δ_SP that is booked as the detector's error.</summary>
    public static PreparationEffect OfMeasured(IEnumerable<DetectorBlock> blocks) =>
        new(blocks, block => block.UsesPreparation);

    public Leeway OnSum(double[] weights, double[] coordinates) => AtCorners(weights, coordinates, power: 1);

    public double OnPurity(double[] coordinates) =>
        AtCorners(coordinates, coordinates, power: 2).Most / (1 << _qubits.Count);

    /// <summary>The most that any entry moves, to first order.</summary>
    public double OnEntries(Matrix<Complex> state) =>
        state.EnumerateIndexed().Max(entry => OnEntry(state, entry.Item1, entry.Item2));

    /// <summary>The coordinates with every δ_SP at its least, and with every one at its most.</summary>
    public IEnumerable<double[]> Extremes(double[] coordinates)
    {
        double Scale(int pauli, int end) =>
            _qubits
                .Where((_, place) => PauliIndex.Factor(pauli, place) != PauliIndex.I)
                .Aggregate(1.0, (product, qubit) => product * qubit.Ratios[end]);
        double[] At(int end) => [.. coordinates.Select((coordinate, pauli) => coordinate * Scale(pauli, end))];
        return [At(0), At(1)];
    }

    /// <summary>Sums the terms by the qubits that they act on, and scales those for every choice of ends.</summary>
    private Leeway AtCorners(double[] weights, double[] coordinates, int power)
    {
        var bySupport = new double[1 << _qubits.Count];
        for (var pauli = 0; pauli < weights.Length; pauli++)
        {
            var (flips, signs) = PauliIndex.Masks(pauli);
            bySupport[flips | signs] += weights[pauli] * coordinates[pauli];
        }

        double Scale(int place, int end) => Math.Pow(_qubits[place].Ratios[end], power);
        var unmoved = TensorProduct.Apply([.. bySupport], _ => (1, 1, 1, 1))[0];
        var corners = TensorProduct.Apply(bySupport, place => (1, Scale(place, 0), 1, Scale(place, 1)));
        return Leeway.Of(Array.ConvertAll(corners, corner => corner - unmoved));
    }

    private double OnEntry(Matrix<Complex> state, int row, int column)
    {
        var most = 0.0;
        foreach (var (bit, ratios) in _qubits)
        {
            // What scales is the entry less that of the state with this qubit fully mixed.
            var flip = 1 << bit;
            var isDiagonal = ((row ^ column) & flip) == 0;
            var scaled = isDiagonal ? (state[row, column] - state[row ^ flip, column ^ flip]) / 2 : state[row, column];
            most += scaled.Magnitude * Math.Max(ratios[0] - 1, 1 - ratios[1]);
        }

        return most;
    }
}
