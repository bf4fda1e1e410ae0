using SpamPipeline.Core.Numerics;

namespace SpamPipeline.Core.Calibrations.Results;

/// <summary>
/// The model Λ_i(m) = A_i·λ_iᵐ of each parity i of the error pattern after m layers (Shaib et al., Eq. 9).
/// </summary>
/// <param name="SpamFactors">
/// A: what preparation and measurement alone leave of each parity. Bit k of the index is the group's qubit k.
/// </param>
/// <param name="Eigenvalues">λ: what one layer leaves of each parity.</param>
internal sealed record Decays(double[] SpamFactors, double[] Eigenvalues)
{
    /// <summary>
    /// The most that a stored SPAM factor may be in size. It leaves room to move a fitted one by its error.
    /// </summary>
    internal const double LargestSpamFactor = 2;

    /// <summary>A true SPAM factor is at most 1 in size, but noise can take a fitted one beyond that.</summary>
    private const double LargestFittedSpamFactor = 1.5;

    internal static double ClampFittedSpamFactor(double factor) =>
        Math.Clamp(factor, -LargestFittedSpamFactor, LargestFittedSpamFactor);

    /// <summary>The probability of each error pattern in one layer, free of SPAM (Eq. 11).</summary>
    internal double[] ErrorRates() => Simplex.Project(Walsh.Inverse(Eigenvalues));

    /// <summary>The distribution of error patterns at a depth, SPAM included (Eq. 12).</summary>
    internal double[] At(int depth) => Simplex.Project(Walsh.Inverse(ParitiesAt(depth)));

    /// <summary>What is left of each parity at a depth, SPAM included.</summary>
    internal double[] ParitiesAt(int depth) =>
        [.. SpamFactors.Zip(Eigenvalues, (factor, eigenvalue) => factor * Math.Pow(eigenvalue, depth))];

    /// <summary>The model with each qubit's scale on the SPAM factor of every parity that holds it.</summary>
    internal Decays Scaled(double[] scales) =>
        this with
        {
            SpamFactors = TensorProduct.Apply([.. SpamFactors], place => (1, 0, 0, scales[place])),
        };

    /// <summary>The model of some of the qubits alone.</summary>
    internal Decays On(IReadOnlyList<int> positions)
    {
        var parityCount = 1 << positions.Count;
        int[] kept = [.. Enumerable.Range(0, parityCount).Select(parity => Walsh.Spread(parity, positions))];
        return new(
            Array.ConvertAll(kept, parity => SpamFactors[parity]),
            Array.ConvertAll(kept, parity => Eigenvalues[parity])
        );
    }
}
