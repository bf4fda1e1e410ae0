using SpamPipeline.Core.Measurements;

namespace SpamPipeline.Core.Mitigation.Distributions;

/// <summary>Judges what the inverse's amplified shot noise costs a distribution, with no other fit.</summary>
internal sealed class InverseNoise(Counts counts, ReadoutInverse inverse)
{
    /// <summary>What an outcome adds to the total variation distance, for each standard error: 1/√(2π).</summary>
    private const double DistancePerStdError = 0.4;

    private const double LargeDistance = 0.06;
    private const double MaterialDistance = 0.01;

    /// <summary>With fewer outcomes, the comparison of noise and bias is itself mostly noise.</summary>
    private const int LeastDenseOutcomes = 32;

    /// <summary>In sparser counts, the projection undoes most of the amplification.</summary>
    private const double LeastDenseShare = 0.25;

    /// <summary>A sum over more outcomes is taken from an even sample of so many.</summary>
    private const int MostSampled = 1024;

    private bool IsDense =>
        counts.Outcomes.Count >= Math.Max(LeastDenseOutcomes, Math.ScaleB(LeastDenseShare, counts.Width));

    /// <summary>
    /// Whether the result lies far beyond a perfect detector's, on counts of the kind that a mixture suits. A peak is
    /// estimated from its right readings alone, so its variance grows by the inverse's diagonal.
    /// </summary>
    /// <param name="projected">The probabilities.</param>
    /// <param name="estimated">Their outcomes, or null if they are of all.</param>
    public bool MissesPeaks(double[] projected, Outcomes? estimated)
    {
        double Excess(int i)
        {
            var diagonal = inverse.Diagonal(estimated is null ? [(ulong)i] : estimated[i]);
            return Math.Sqrt(projected[i] / counts.Shots) * (Math.Sqrt(diagonal) - 1);
        }

        var support = Enumerable.Range(0, projected.Length).Where(i => projected[i] > 0).ToList();
        var excess = DistancePerStdError * SampledSum(support.Count, place => Excess(support[place]));
        return excess > LargeDistance && Companions.AreNearerThanChance(counts.Outcomes, inverse.Matrices);
    }

    /// <summary>
    /// Whether the raw counts are likely nearer the truth. With diagonal d, the inverse adds a squared error of
    /// E[d² − 1]/N and removes the squared bias, which is its squared move less E[(d − 1)²]/N.
    /// </summary>
    /// <param name="quasi">The inverse.</param>
    /// <param name="read">The counts of the same outcomes.</param>
    public bool OutweighsBias(double[] quasi, double[] read)
    {
        if (!IsDense)
            return false;
        var outcomes = counts.Outcomes;
        double Share(int i) => outcomes.Weights[i] / counts.Shots;
        double AddedStdError(int i) => Math.Sqrt(Share(i) / counts.Shots) * (inverse.Diagonal(outcomes[i]) - 1);
        double MoveAtBalance(int i)
        {
            var diagonal = inverse.Diagonal(outcomes[i]);
            return 2 * Share(i) * diagonal * (diagonal - 1) / counts.Shots;
        }

        var squaredMove = 0.0;
        for (var i = 0; i < quasi.Length; i++)
        {
            var move = quasi[i] - read[i] / counts.Shots;
            squaredMove += move * move;
        }

        return squaredMove < SampledSum(outcomes.Count, MoveAtBalance)
            && DistancePerStdError * SampledSum(outcomes.Count, AddedStdError) > MaterialDistance;
    }

    private static double SampledSum(int count, Func<int, double> term)
    {
        var sampled = Math.Min(count, MostSampled);
        var sum = Enumerable.Range(0, sampled).Sum(step => term((int)((long)step * count / sampled)));
        return sum * count / sampled;
    }
}
