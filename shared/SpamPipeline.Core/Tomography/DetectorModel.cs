using System.Numerics;
using MathNet.Numerics.LinearAlgebra;
using SpamPipeline.Core.Numerics;

namespace SpamPipeline.Core.Tomography;

/// <summary>The detector of all of a request's bits. Its Pauli coordinates hold the qubits block by block.</summary>
internal sealed class DetectorModel
{
    private readonly List<DetectorBlock> _blocks;
    private readonly List<Matrix<double>> _effects;

    /// <summary>For each Pauli in the request's order of qubits, its place among the coordinates.</summary>
    private readonly int[] _places;

    public DetectorModel(List<DetectorBlock> blocks)
    {
        _blocks = blocks;
        _effects = blocks.ConvertAll(block => DetectorEffects.Of(block.Elements));
        Measurement = new ProductMeasurement(_effects);
        int[] bits = [.. blocks.SelectMany(block => block.Bits)];
        _places = [.. Enumerable.Range(0, PauliIndex.Count(bits.Length)).Select(pauli => Place(pauli, bits))];
    }

    public ProductMeasurement Measurement { get; }

    /// <summary>The matrix with these coordinates, with its qubits in the request's order.</summary>
    public Matrix<Complex> State(double[] coordinates) =>
        Hermitian.FromPauli(Array.ConvertAll(_places, place => coordinates[place]));

    /// <summary>How each of the detectors' errors would move a linear estimate of the state.</summary>
    public IEnumerable<Matrix<Complex>> CalibrationShifts(double[] coordinates)
    {
        var inverse = new ProductMeasurement(_effects.ConvertAll(block => block.PseudoInverse()));
        foreach (var (index, block) in _blocks.Index())
        {
            foreach (var error in block.Errors)
            {
                var effects = _effects.ToArray();
                effects[index] = DetectorEffects.Of(error);
                var probabilityShifts = new ProductMeasurement(effects).Apply(coordinates);
                yield return State(inverse.Apply(probabilityShifts));
            }
        }
    }

    private static int Place(int pauli, int[] bits)
    {
        var place = 0;
        for (var k = 0; k < bits.Length; k++)
            place += PauliIndex.OnQubit(PauliIndex.Factor(pauli, bits[k]), k);
        return place;
    }
}
