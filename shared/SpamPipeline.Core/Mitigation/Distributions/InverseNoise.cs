using System.Numerics.Tensors;
using SpamPipeline.Core.Measurements;

namespace SpamPipeline.Core.Mitigation.Distributions;

/// <summary>
/// With few shots for each of many outcomes, the inverse adds more noise than it removes error. Smoothing would hide
/// that noise, but it also erases the structure that a figure such as a cross-entropy measures.
/// </summary>
internal static class InverseNoise
{
    /// <summary>A move of this total variation distance is made even if it may lead away from the truth.</summary>
    private const double HarmlessDistance = 0.008;

    /// <summary>With fewer outcomes, the comparison of noise and bias is itself mostly noise.</summary>
    private const int LeastOutcomes = 32;

    /// <summary>In sparser counts, the projection undoes most of the amplification.</summary>
    private const double LeastDenseShare = 0.125;

    public static bool IsDense(Counts counts) => counts.Outcomes.Count >= Math.ScaleB(LeastDenseShare, counts.Width);

    /// <summary>How much of the way from the raw counts to the inverse leads no further from the truth.</summary>
    /// <remarks>
    /// With S the squared length of the move and C its covariance with the inverse, a share λ changes the squared error
    /// by λ²S − 2λ(S − C) on average (Stein). For a diagonal d and N shots, C is about E[d(d − 1)] / N.
    /// </remarks>
    public static double SafeShare(
        CircuitSum counts,
        ReadoutInverse inverse,
        QuasiDistribution found,
        double[] projected
    )
    {
        var first = counts.First;
        if (first.Outcomes.Count < LeastOutcomes || !IsDense(first))
            return 1;
        var raw = RawShares(found);
        var squaredMove = Math.Pow(TensorPrimitives.Distance(found.Quasi, raw), 2);
        var covariance = counts.NoiseFactor * MeanCovariance(first.Outcomes, inverse) / first.Shots;
        if (squaredMove >= 2 * covariance)
            return 1;
        var distance = projected.Zip(raw, (to, from) => Math.Abs(to - from)).Sum() / 2;
        return Math.Clamp(2 * (1 - covariance / squaredMove), Math.Min(1, HarmlessDistance / distance), 1);
    }

    /// <summary>Goes only a share of the way from the raw counts, but all of it for the peaks.</summary>
    public static double[] PartWay(double share, QuasiDistribution found, double[] projected, int[] peaks)
    {
        var values = RawShares(found);
        TensorPrimitives.Lerp(values, projected, share, values);
        foreach (var peak in peaks)
            values[peak] = projected[peak];
        return Peaks.Project(values, peaks);
    }

    private static double[] RawShares(QuasiDistribution found) =>
        Array.ConvertAll(found.Listed.Weights, shots => shots / found.Counts.Shots);

    private static double MeanCovariance(Outcomes reads, ReadoutInverse inverse)
    {
        var sum = 0.0;
        for (var read = 0; read < reads.Count; read++)
        {
            var diagonal = inverse.Diagonal(reads[read]);
            sum += reads.Weights[read] * diagonal * (diagonal - 1);
        }

        return sum / reads.Weights.Sum();
    }
}
