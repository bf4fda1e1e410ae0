using SpamPipeline.Core.Calibrations.Results;
using SpamPipeline.Core.Numerics;

namespace SpamPipeline.Core.Protocols.Pauli;

/// <summary>Fits the decay of each parity with depth.</summary>
internal static class DecayFit
{
    public const int LeastDepths = 3;

    /// <summary>
    /// Depths after the first that falls below this share of the shallowest carry mostly noise (Harper, Flammia and
    /// Wallman).
    /// </summary>
    private const double Cutoff = 17.0 / 64;

    /// <summary>Fits each parity by least squares, to distributions of error patterns at rising depths.</summary>
    public static Decays Of(int[] depths, IReadOnlyList<double[]> distributions)
    {
        var paritiesByDepth = distributions.Select(Walsh.Forward).ToArray();
        var parityCount = paritiesByDepth[0].Length;
        var spamFactors = new double[parityCount];
        var eigenvalues = new double[parityCount];

        // The parity of no bits is the total probability, which does not decay.
        spamFactors[0] = 1;
        eigenvalues[0] = 1;

        var values = new double[depths.Length];
        for (var parity = 1; parity < parityCount; parity++)
        {
            Cancellation.CheckAt(parity);
            var used = CopyUntilFaded(paritiesByDepth, parity, values);
            var curve = ExponentialCurve.Fit(depths.AsSpan(0, used), values.AsSpan(0, used));
            spamFactors[parity] = Decays.ClampFittedSpamFactor(curve.Amplitude);
            eigenvalues[parity] = curve.Eigenvalue;
        }

        return new Decays(spamFactors, eigenvalues);
    }

    /// <summary>Copies a parity's value at each depth that is worth fitting, and returns how many those are.</summary>
    private static int CopyUntilFaded(double[][] paritiesByDepth, int parity, Span<double> values)
    {
        values[0] = paritiesByDepth[0][parity];
        var threshold = Cutoff * values[0];
        var allAboveThreshold = true;
        var used = 1;
        while (used < values.Length && (used < LeastDepths || allAboveThreshold))
        {
            values[used] = paritiesByDepth[used][parity];
            allAboveThreshold &= values[used] >= threshold;
            used++;
        }

        return used;
    }
}
