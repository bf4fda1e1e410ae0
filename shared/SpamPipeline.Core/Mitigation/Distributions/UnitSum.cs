using SpamPipeline.Core.Numerics;

namespace SpamPipeline.Core.Mitigation.Distributions;

/// <summary>Makes the inverse at the observed outcomes sum to 1, without changing its nearest distribution.</summary>
/// <remarks>
/// The inverse sums to 1 over all outcomes. The observed ones hold an excess, since the others' estimates are mostly
/// negative. One common shift removes it, but from the wrong places, so a sum over some outcomes can be off by as much
/// as the excess. The values therefore move from the shifted ones towards their projection, until that bias is within
/// the shot noise. Every point on that line has the same projection.
/// </remarks>
internal static class UnitSum
{
    public static double[] Of(double[] quasi, long shots)
    {
        var excess = quasi.Sum() - 1;
        var shift = excess / quasi.Length;
        var shotNoise = 1 / Math.Sqrt(shots);
        var shareOfShifted = Math.Min(1, shotNoise / Math.Abs(excess));

        var values = Simplex.Project(quasi);
        for (var i = 0; i < values.Length; i++)
            values[i] += shareOfShifted * (quasi[i] - shift - values[i]);
        return values;
    }
}
