using System.Numerics;
using MathNet.Numerics.LinearAlgebra;
using SpamPipeline.Core.Numerics;

namespace SpamPipeline.Core.Tomography;

/// <summary>The detector of all of a request's bits. Its Pauli coordinates hold the qubits block by block.</summary>
internal sealed class DetectorModel
{
    /// <summary>How far rounding may leave an inverse times its matrix from the identity.</summary>
    private const double InverseTolerance = 1e-6;

    private readonly List<Matrix<double>> _effects;
    private readonly List<Matrix<double>> _inverses;

    /// <summary>For each Pauli in the request's order of qubits, its place among the coordinates.</summary>
    private readonly int[] _places;

    public DetectorModel(List<DetectorBlock> blocks)
    {
        Blocks = blocks;
        _effects = blocks.ConvertAll(block => DetectorEffects.Of(block.Elements));
        _inverses = _effects.ConvertAll(effects => effects.PseudoInverse());
        Measurement = new ProductMeasurement(_effects);
        Inverse = new ProductMeasurement(_inverses);
        int[] bits = [.. blocks.SelectMany(block => block.Bits)];
        _places = [.. Enumerable.Range(0, PauliIndex.Count(bits.Length)).Select(pauli => Place(pauli, bits))];
    }

    public IReadOnlyList<DetectorBlock> Blocks { get; }

    public ProductMeasurement Measurement { get; }

    /// <summary>From frequencies to the linear estimate of the coordinates.</summary>
    public ProductMeasurement Inverse { get; }

    /// <summary>Whether every coordinate shows in the probabilities.</summary>
    public bool SeesEverything =>
        _inverses.Zip(_effects).All(pair => (pair.First * pair.Second).Diagonal().Minimum() > 1 - InverseTolerance);

    /// <summary>The matrix with these coordinates, with its qubits in the request's order.</summary>
    public Matrix<Complex> State(double[] coordinates) =>
        Hermitian.FromPauli(Array.ConvertAll(_places, place => coordinates[place]));

    /// <summary>What each coordinate counts for in an operator's expectation.</summary>
    public double[] Weights(Matrix<Complex> observable)
    {
        var weights = new double[_places.Length];
        foreach (var (pauli, trace) in Hermitian.ToPauli(observable).Index())
            weights[_places[pauli]] = trace / observable.RowCount;
        return weights;
    }

    /// <summary>How each of the detectors' errors would move a linear estimate of the state.</summary>
    public IEnumerable<Matrix<Complex>> CalibrationShifts(double[] coordinates)
    {
        foreach (var (index, block) in Blocks.Index())
        {
            foreach (var error in block.Errors)
            {
                Cancellation.Check();
                var effects = _effects.ToArray();
                effects[index] = DetectorEffects.Of(error);
                var probabilityShifts = new ProductMeasurement(effects).Apply(coordinates);
                yield return State(Inverse.Apply(probabilityShifts));
            }
        }
    }

    /// <summary>The slopes of a linear estimate by one block's elements. The other blocks cancel out of them.</summary>
    public double[][] SlopesByElements(int block, double[] weights, double[] coordinates)
    {
        var size = _effects[block].ColumnCount;
        var stride = _effects.Take(block).Aggregate(1, (product, lower) => product * lower.ColumnCount);
        var overlaps = new double[size, size];
        foreach (var (place, weight) in weights.Index())
        {
            if (weight == 0)
                continue;
            var own = place / stride % size;
            for (var other = 0; other < size; other++)
                overlaps[own, other] -= weight * coordinates[place + (other - own) * stride];
        }

        var byEffects = _inverses[block].TransposeThisAndMultiply(Matrix<double>.Build.DenseOfArray(overlaps));
        return DetectorEffects.SlopesByElements(byEffects);
    }

    private static int Place(int pauli, int[] bits)
    {
        var place = 0;
        for (var k = 0; k < bits.Length; k++)
            place += PauliIndex.OnQubit(PauliIndex.Factor(pauli, bits[k]), k);
        return place;
    }
}
