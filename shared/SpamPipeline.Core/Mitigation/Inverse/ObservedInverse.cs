using SpamPipeline.Core.Calibrations;
using SpamPipeline.Core.Measurements;

namespace SpamPipeline.Core.Mitigation.Inverse;

/// <summary>The inverse at the observed outcomes, q(x) = Σ_y n(y) Π_i A_i⁻¹[x_i, y_i], by whichever way is cheapest.</summary>
internal static class ObservedInverse
{
    /// <summary>The widest dense transform: 512 MB.</summary>
    private const int MostDenseBits = 26;

    /// <summary>The unit of work is one pair of outcomes, a few nanoseconds. This much is about a minute.</summary>
    private const double MostWork = 2e10;

    /// <summary>What the search usually spends on an outcome.</summary>
    private const double WorkPerOutcome = 1500;

    public static double[] Of(Outcomes observed, ReadoutMatrix[] matrices)
    {
        var dense =
            observed.Width <= MostDenseBits
                ? Math.ScaleB(observed.Width / 8.0, observed.Width)
                : double.PositiveInfinity;
        if (dense < WorkPerOutcome * observed.Count)
            return DenseInverse.At(observed, matrices);

        // When many qubits are poor, no term is small and the search cannot prune. It gives up at the cost of the plain way.
        var allPairs = (double)observed.Count * observed.Count * PairSearch.WorkPerEntry;
        var kernel = new PairKernel(observed, matrices);
        if (PairSearch.Run(kernel, (long)Math.Min(MostWork, Math.Min(dense, allPairs))) is { } sums)
            return kernel.Scaled(sums);
        Require.That(
            Math.Min(dense, allPairs) <= MostWork,
            $"These qubits' errors are too large to mitigate {observed.Count:N0} outcomes of {observed.Width} bits in reasonable time. Ask for observables or marginals, with distribution set to false."
        );
        return dense < allPairs ? DenseInverse.At(observed, matrices) : kernel.Scaled(PairSearch.AllPairs(kernel));
    }
}
