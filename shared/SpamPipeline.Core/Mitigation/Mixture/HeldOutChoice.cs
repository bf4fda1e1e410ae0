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

    /// <summary>For outcomes that an estimate lacks. More would smooth away the noise that it is judged by.</summary>
    private const double BackgroundShare = 0.02;

    /// <summary>By how many standard errors the inverse must win.</summary>
    private const double LeastLead = 2;

    /// <summary>A handful of shots can agree by chance, and show no variance.</summary>
    private const double LeastVariance = 0.25;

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
        return lead > LeastLead * Math.Sqrt(Math.Max(LeastVariance, variance));
    }

    private static (Outcomes Fitted, Outcomes HeldOut) Split(Outcomes counts)
    {
        var random = Seeds.Stream(0, "held-out shots");

        // Probabilities times shots miss whole numbers by rounding, and a shot must go to one side entirely.
        double HeldOut(double count)
        {
            var whole = (long)Math.Round(count);
            return whole == 0 ? 0 : count * ((double)Sampling.Binomial(random, whole, HeldOutShare) / whole);
        }

        var heldOut = Array.ConvertAll(counts.Weights, HeldOut);
        double[] fitted = [.. counts.Weights.Zip(heldOut, (count, held) => count - held)];
        return (
            (counts with { Weights = fitted }).HeaviestFirst(),
            (counts with { Weights = heldOut }).HeaviestFirst()
        );
    }

    private static Outcomes ProjectedInverse(Outcomes counts, Misreads misreads)
    {
        var shots = counts.Weights.Sum();
        var inverse = ObservedInverse.IfQuick(counts, misreads.Matrices, []);
        var quasi = Array.ConvertAll(inverse, value => value / shots);
        return (counts with { Weights = Simplex.Project(quasi) }).HeaviestFirst();
    }

    /// <summary>Those of the held-out outcomes, under an estimate.</summary>
    private static double[] LogChances(Outcomes heldOut, Outcomes estimate, MixtureModel withoutCentres)
    {
        var model = withoutCentres with { Centres = estimate, BackgroundShots = BackgroundShare };
        return [.. Enumerable.Range(0, heldOut.Count).Select(new Attribution(heldOut, model).LogExpected)];
    }
}
