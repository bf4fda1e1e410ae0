using SpamPipeline.Core.Measurements;
using SpamPipeline.Core.Mitigation.Inverse;
using SpamPipeline.Core.Numerics;

namespace SpamPipeline.Core.Mitigation.Mixture;

/// <summary>
/// Fits both estimators to most of the shots, and asks which predicts the rest better. Readout blurs the difference
/// between them, so a tie goes to the mixture, which has the less noise.
/// </summary>
internal static class HeldOutChoice
{
    private const double HeldOutShare = 0.25;

    /// <summary>By how many standard errors the inverse must win.</summary>
    private const double LeastLead = 2;

    public static bool PrefersInverse(Outcomes counts, Misreads misreads)
    {
        var (fitted, heldOut) = Split(counts.HeaviestFirst());
        if (fitted.Count == 0 || heldOut.Count == 0)
            return false;
        var withoutCentres = MixtureModel.WithoutCentres(fitted, misreads);
        var ofInverse = LogChances(heldOut, ProjectedInverse(fitted, misreads), withoutCentres);
        var ofMixture = LogChances(heldOut, MixtureEstimate.Of(fitted, misreads), withoutCentres);

        double[] leads = [.. ofInverse.Zip(ofMixture, (inverse, mixture) => inverse - mixture)];
        var lead = leads.Zip(heldOut.Weights, (each, count) => count * each).Sum();
        var meanLead = lead / heldOut.Weights.Sum();
        var variance = leads.Zip(heldOut.Weights, (each, count) => count * (each - meanLead) * (each - meanLead)).Sum();
        return lead > LeastLead * Math.Sqrt(variance);
    }

    private static (Outcomes Fitted, Outcomes HeldOut) Split(Outcomes counts)
    {
        var random = Seeds.Stream(0, "held-out shots");
        var heldOut = Array.ConvertAll(counts.Weights, count => (double)Sampling.Binomial(random, (long)count, HeldOutShare));
        double[] fitted = [.. counts.Weights.Zip(heldOut, (count, held) => count - held)];
        return ((counts with { Weights = fitted }).HeaviestFirst(), (counts with { Weights = heldOut }).HeaviestFirst());
    }

    private static Outcomes ProjectedInverse(Outcomes counts, Misreads misreads)
    {
        var shots = counts.Weights.Sum();
        var quasi = Array.ConvertAll(ObservedInverse.Of(counts, misreads.Matrices, []), value => value / shots);
        return (counts with { Weights = Simplex.Project(quasi) }).HeaviestFirst();
    }

    /// <summary>Each estimate is blended with as much background as suits it, for the outcomes that it lacks.</summary>
    private static double[] LogChances(Outcomes heldOut, Outcomes estimate, MixtureModel withoutCentres)
    {
        const int BlendingSteps = 20;
        var links = new Links(heldOut, withoutCentres with { Centres = estimate, BackgroundShots = 1 });
        var ofEstimate = new double[heldOut.Count];
        for (var read = 0; read < heldOut.Count; read++)
        {
            foreach (var link in links.OfRead(read))
                ofEstimate[read] += estimate.Weights[link.Centre] * link.Chance;
        }

        var share = 0.5;
        double OfBackground(int read) => share * links.OfBackground[read];
        double Blended(int read) => OfBackground(read) + (1 - share) * ofEstimate[read];

        // One more shot is counted for each side, so that neither's share reaches zero.
        var shots = heldOut.Weights.Sum();
        for (var step = 0; step < BlendingSteps; step++)
            share = (heldOut.Weights.Select((count, read) => count * OfBackground(read) / Blended(read)).Sum() + 1) / (shots + 2);
        return [.. links.LogScales.Select((scale, read) => scale + Math.Log(Blended(read)))];
    }
}
