namespace SpamPipeline.Core.Protocols.Pauli;

/// <summary>Refuses what is too large for <see cref="PauliFit.Fit"/>.</summary>
internal static class PauliFitLimits
{
    /// <summary>The widest patterns for which a vector over all of them is made.</summary>
    public const int MostDenseBits = 18;

    private const int MostDepths = 200;
    private const int LeastResamples = 40;
    private const int MostResamples = 2000;

    /// <summary>Bounds the fits' work, in parities times depths: about a minute.</summary>
    private const double MostWork = 1e9;

    public static void CheckSize(int width, int depthCount, PauliFitOptions options)
    {
        Require.That(
            width <= MostDenseBits || options.Couplings is not null,
            $"{width} bits are too many to fit whole; the limit is {MostDenseBits}. "
                + $"Give couplings, to fit a Gibbs field along them."
        );
        Require.That(
            width <= MostDenseBits || options.Predict.Count == 0,
            $"A predicted distribution takes up to {MostDenseBits} bits."
        );
        Require.That(
            width <= Limits.MitigatedBits && depthCount <= MostDepths && options.Predict.Count <= MostDepths,
            $"The limits are {Limits.MitigatedBits} bits and {MostDepths} depths."
        );
        Require.That(
            options.Bootstrap is 0 or (>= LeastResamples and <= MostResamples),
            $"bootstrap is {options.Bootstrap}; give 0, or {LeastResamples} to {MostResamples:N0} resamples."
        );
    }

    public static void CheckWork(List<int[]> cliques, int width, int depthCount, int patternCount, int resamples)
    {
        var workOfOneFit = cliques.Sum(WorkOf);
        Require.That(
            workOfOneFit * (1 + resamples) <= MostWork,
            "The fit would take too long; use fewer bootstrap resamples or fewer couplings."
        );

        // A clique reads every pattern. Each of its parities is fitted over the depths, then enters the pair rates.
        double WorkOf(int[] clique)
        {
            var parityCount = 1 << clique.Length;
            double workOfParity = depthCount + width * clique.Length / 4;
            return parityCount * workOfParity + patternCount;
        }
    }
}
