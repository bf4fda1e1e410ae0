using SpamPipeline.Core.Numerics;

namespace SpamPipeline.Core.Mitigation.Distributions;

/// <summary>
/// The few outcomes that hold most of a wide distribution. Correcting too much takes a little from each of their many
/// neighbours, too little to see in any one, but it raises their own sum above 1.
/// </summary>
internal static class Peaks
{
    private const double LeastProbability = 0.05;

    /// <summary>An outcome seen less often may have been chosen for its noise.</summary>
    private const double LeastShots = 30;

    private const int MostPeaks = 20;

    /// <summary>The peaks' places, if their sum passes 1 by more than their own counts' noise can explain.</summary>
    public static int[]? BeyondCertainty(double[] quasi, double[] counts, long shots)
    {
        bool IsPeak(int i) => quasi[i] >= LeastProbability && counts[i] >= LeastShots;
        int[] peaks = [.. Enumerable.Range(0, quasi.Length).Where(IsPeak).OrderBy(i => -quasi[i]).Take(MostPeaks)];
        var sum = peaks.Sum(i => quasi[i]);
        var variance = peaks.Sum(i => quasi[i] * quasi[i] / counts[i]) - sum * sum / shots;
        var noise = Significance.MostStdErrors(quasi.Length) * Math.Sqrt(Math.Max(0, variance));
        return peaks.Length > 1 && sum - 1 > noise ? peaks : null;
    }
}
