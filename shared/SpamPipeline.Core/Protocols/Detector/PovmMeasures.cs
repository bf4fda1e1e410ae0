using System.Numerics;
using MathNet.Numerics.LinearAlgebra;
using SpamPipeline.Core.Numerics;

namespace SpamPipeline.Core.Protocols.Detector;

/// <summary>How far a POVM is from the simpler models of a detector.</summary>
internal static class PovmMeasures
{
    /// <summary>The most that the off-diagonal parts can change an outcome's probability.</summary>
    public static double NonClassical(Matrix<Complex>[] elements) =>
        elements.Max(element => Hermitian.Norm(OffDiagonal(element)));

    /// <summary>
    /// The most that an outcome's probability differs from what independent detectors with the same one-qubit POVMs
    /// would give.
    /// </summary>
    public static double Crosstalk(Matrix<Complex>[] elements)
    {
        var traces = Array.ConvertAll(elements, Hermitian.ToPauli);
        return elements.Select((element, outcome) => Hermitian.Norm(element - Independent(traces, outcome))).Max();
    }

    private static Matrix<Complex> OffDiagonal(Matrix<Complex> element) =>
        element - Matrix<Complex>.Build.DenseOfDiagonalVector(element.Diagonal());

    /// <summary>The product of each qubit's own element for its bit of an outcome.</summary>
    private static Matrix<Complex> Independent(double[][] traces, int outcome)
    {
        var bits = Enumerable.Range(0, int.Log2(traces.Length));
        var factors = bits.Select(bit => Alone(traces, bit, IndexDigits.Bit(outcome, bit)));
        return factors.Aggregate((lower, higher) => higher.KroneckerProduct(lower));
    }

    /// <summary>The element for one qubit's reading, with the others fully mixed and their readings ignored.</summary>
    private static Matrix<Complex> Alone(double[][] traces, int bit, int reading)
    {
        var agreeing = traces.Where((_, outcome) => IndexDigits.Bit(outcome, bit) == reading).ToList();
        var statesOfOthers = traces.Length / 2;
        var own = new double[PauliIndex.PerQubit];
        for (var factor = 0; factor < own.Length; factor++)
        {
            var pauli = PauliIndex.OnQubit(factor, bit);
            own[factor] = agreeing.Sum(element => element[pauli]) / statesOfOthers;
        }

        return Hermitian.FromPauli(own);
    }
}
