using MathNet.Numerics.LinearAlgebra;
using static SpamPipeline.Core.Numerics.PauliIndex;

namespace SpamPipeline.Core.Tomography;

/// <summary>What a detector measures when each basis's rotation comes before it.</summary>
internal static class DetectorEffects
{
    /// <summary>
    /// For the bases X, Y and Z: what the detector's I, X, Y and Z measure of the state before
    /// <see cref="Circuits.CircuitBuilder.ToZ"/> turns it.
    /// </summary>
    private static readonly SignedPauli[][] Images =
    [
        [new(+1, I), new(-1, Y), new(-1, Z), new(+1, X)],
        [new(+1, I), new(+1, X), new(-1, Z), new(+1, Y)],
        [new(+1, I), new(+1, X), new(+1, Y), new(+1, Z)],
    ];

    /// <summary>
    /// The linear map from a state's Pauli coordinates to the probability of each basis and outcome. The row is basis ·
    /// 2ᵏ + outcome.
    /// </summary>
    public static Matrix<double> Of(double[][] elements)
    {
        var outcomes = elements.Length;
        var qubits = int.Log2(outcomes);
        var bases = BasisIndex.Count(qubits);
        var effects = Matrix<double>.Build.Dense(bases * outcomes, elements[0].Length);
        for (var basis = 0; basis < bases; basis++)
        {
            for (var pauli = 0; pauli < effects.ColumnCount; pauli++)
            {
                var image = Image(pauli, basis, qubits);
                for (var outcome = 0; outcome < outcomes; outcome++)
                    effects[basis * outcomes + outcome, image.Pauli] = image.Sign * elements[outcome][pauli];
            }
        }

        return effects;
    }

    /// <summary>Turns a quantity's slopes by the entries of <see cref="Of"/> into those by the elements.</summary>
    public static double[][] SlopesByElements(Matrix<double> byEffects)
    {
        var qubits = Qubits(byEffects.ColumnCount);
        var outcomes = 1 << qubits;
        var slopes = Matrix<double>.Build.Dense(outcomes, byEffects.ColumnCount).ToRowArrays();
        for (var basis = 0; basis < BasisIndex.Count(qubits); basis++)
        {
            for (var pauli = 0; pauli < byEffects.ColumnCount; pauli++)
            {
                var image = Image(pauli, basis, qubits);
                for (var outcome = 0; outcome < outcomes; outcome++)
                    slopes[outcome][pauli] += image.Sign * byEffects[basis * outcomes + outcome, image.Pauli];
            }
        }

        return slopes;
    }

    private static SignedPauli Image(int pauli, int basis, int qubits)
    {
        var sign = 1;
        var product = I;
        for (var qubit = 0; qubit < qubits; qubit++)
        {
            var image = Images[BasisIndex.Axis(basis, qubit)][Factor(pauli, qubit)];
            sign *= image.Sign;
            product += OnQubit(image.Pauli, qubit);
        }

        return new SignedPauli(sign, product);
    }

    private readonly record struct SignedPauli(int Sign, int Pauli);
}
