using System.Numerics;
using MathNet.Numerics.LinearAlgebra;
using SpamPipeline.Core.Diagnostics;
using SpamPipeline.Core.Numerics;
using static System.FormattableString;

namespace SpamPipeline.Core.Tomography;

/// <summary>
/// Finds linear estimates that lie outside what is physical by more than their errors. The fitted state hides them,
/// since it stops at the edge.
/// </summary>
internal sealed class RangeCheck(DetectorModel detector, LinearInversion inversion)
{
    private const double Rounding = 1e-9;

    private readonly PreparationEffect _preparation = PreparationEffect.OfMeasured(detector.Blocks);

    public IEnumerable<Warning> Warnings(Matrix<Complex>? target)
    {
        // The fidelity takes the place of the identity among the tests.
        var limit = Significance.MostStdErrors(inversion.Coordinates.Length);
        foreach (var (name, weights, least) in Suspects(target))
        {
            var estimate = inversion.Of(weights);
            if (!(StdErrorsOutside(estimate, weights, least) > limit))
                continue;
            yield return WarningCode.OutOfRange.Saying(
                Invariant($"Before it is made physical, the state's {name} comes out at {estimate.Value:G4} ± ")
                    + Invariant($"{Math.Sqrt(estimate.Variance):G2}, outside its range of {least} to 1, so the state ")
                    + "looks purer than it is. Check that the qubits and the bit order are right, and that the "
                    + "calibration is of this device at the counts' time. The combined detector also over-corrects "
                    + "entangled states, where readout and povm do not."
            );
            yield break;
        }
    }

    private static int Weight(int pauli)
    {
        var (flips, signs) = PauliIndex.Masks(pauli);
        return int.PopCount(flips | signs);
    }

    /// <summary>Longer Paulis are noisier, so the largest of each length is tried.</summary>
    private IEnumerable<(string Name, double[] Weights, double Least)> Suspects(Matrix<Complex>? target)
    {
        var coordinates = inversion.Coordinates;
        double Size(int pauli) => Math.Abs(coordinates[pauli]);
        var outside = Enumerable.Range(1, coordinates.Length - 1).Where(pauli => Size(pauli) > 1);
        foreach (var largest in outside.GroupBy(Weight).Select(paulis => paulis.MaxBy(Size)))
        {
            var weights = new double[coordinates.Length];
            weights[largest] = 1;
            yield return (Name(largest), weights, -1);
        }

        if (target is not null)
            yield return ("overlap with the target", detector.Weights(target), 0);
    }

    /// <summary>
    /// At the edge there would have been more shots of the rarer kind, and so more noise than the counts show. The test
    /// allows for them, and for the range of each δ_SP that was measured.
    /// </summary>
    private double StdErrorsOutside(LinearEstimate estimate, double[] weights, double least)
    {
        var leeway = _preparation.OnSum(weights, inversion.Coordinates);
        var excess = Math.Max(estimate.Value - leeway.Down - 1, least - estimate.Value - leeway.Up) - Rounding;
        return excess > 0 ? excess / Math.Sqrt(estimate.Variance + excess * estimate.ShotStep) : 0;
    }

    /// <summary>Such as "XZ on qubit 4, 7".</summary>
    private string Name(int pauli)
    {
        var factors = detector
            .Blocks.SelectMany(block => block.Qubits)
            .Select((qubit, place) => (qubit.Qubit, Pauli: PauliIndex.Factor(pauli, place)))
            .Where(factor => factor.Pauli != PauliIndex.I)
            .OrderBy(factor => factor.Qubit)
            .ToList();
        var letters = string.Concat(factors.Select(factor => PauliIndex.Axes[factor.Pauli - PauliIndex.X]));
        return $"{letters} on qubit {Require.List(factors.Select(factor => factor.Qubit))}";
    }
}
