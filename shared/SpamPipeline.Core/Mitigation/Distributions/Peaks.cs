using System.Numerics.Tensors;
using SpamPipeline.Core.Numerics;

namespace SpamPipeline.Core.Mitigation.Distributions;

/// <summary>The few outcomes that hold much of a distribution, and whose heights users publish.</summary>
internal static class Peaks
{
    public const double LeastProbability = 0.05;

    /// <summary>An outcome with less of the highest one's probability is its neighbour rather than its peer.</summary>
    private const double LeastShareOfHighest = 0.25;

    /// <summary>An outcome seen less often may have been chosen for its noise.</summary>
    private const double LeastShotsToKeep = 10;

    private const double LeastShotsToJudge = 30;

    private const int MostJudged = 20;

    /// <summary>What is left of a sum of probabilities or shots, up to this, is rounding.</summary>
    private const double Rounding = 1e-12;

    /// <summary>The places of those that a projection must not lower.</summary>
    public static int[] ToKeep(double[] quasi, double[] counts)
    {
        var least = Math.Max(LeastProbability, LeastShareOfHighest * TensorPrimitives.Max(quasi));
        return Array.FindAll(OutcomeOrder.PlacesFrom(least, quasi), place => counts[place] >= LeastShotsToKeep);
    }

    /// <summary>
    /// The nearest distribution in which the peaks keep their values, if those leave room. The plain projection pays
    /// for each negative estimate partly out of the peaks, which biases them.
    /// </summary>
    public static double[] Project(double[] quasi, int[] peaks)
    {
        if (peaks.Length == 0)
            return Simplex.Project(quasi);
        var probabilities = new double[quasi.Length];
        double[] others = [.. quasi];
        foreach (var peak in peaks)
            (probabilities[peak], others[peak]) = (quasi[peak], 0);
        AddProjected(probabilities, others, total: 1 - TensorPrimitives.Sum(probabilities), others.Length);
        TensorPrimitives.Divide(probabilities, TensorPrimitives.Sum(probabilities), probabilities);
        return probabilities;
    }

    /// <summary>
    /// Adds the largest positive values, moved by one shift and cut at zero so that they make a total.
    /// </summary>
    public static void AddProjected(double[] sums, double[] values, double total, int mostValues)
    {
        var places = OutcomeOrder.PlacesFrom(Rounding, values);
        if (total <= Rounding || places.Length == 0)
            return;
        if (places.Length > mostValues)
        {
            Array.Sort(Array.ConvertAll(places, place => -values[place]), places);
            places = places[..mostValues];
        }

        var shares = Simplex.Project(Array.ConvertAll(places, place => values[place] / total));
        for (var i = 0; i < places.Length; i++)
            sums[places[i]] += total * shares[i];
    }

    /// <summary>
    /// The peaks' places, if their sum passes 1 by more than their own counts' noise can explain. Correcting too much
    /// takes a little from each of their many neighbours, too little to see in any one.
    /// </summary>
    public static int[]? BeyondCertainty(double[] quasi, double[] counts, long shots)
    {
        var judged = OutcomeOrder.PlacesFrom(LeastProbability, quasi).Where(i => counts[i] >= LeastShotsToJudge);
        int[] peaks = [.. judged.OrderBy(i => -quasi[i]).Take(MostJudged)];
        var sum = peaks.Sum(i => quasi[i]);
        var variance = peaks.Sum(i => quasi[i] * quasi[i] / counts[i]) - sum * sum / shots;
        var noise = Significance.MostStdErrors(quasi.Length) * Math.Sqrt(Math.Max(0, variance));
        return peaks.Length > 1 && sum - 1 > noise ? peaks : null;
    }
}
