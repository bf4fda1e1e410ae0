using MathNet.Numerics;
using SpamPipeline.Core.Measurements;

namespace SpamPipeline.Core.Mitigation.Mixture;

/// <summary>
/// Removes each centre that gains less log-likelihood than its place costs. The cost is learnt from the other centres:
/// a neighbour of a peak is dear where peaks stand alone, and cheap where that peak has many.
/// </summary>
internal static class CentrePruning
{
    /// <summary>One shot is no evidence of a centre: it belongs to the background.</summary>
    private const double LeastShots = 1.3;

    /// <summary>What fitting a centre's shots costs, in log-likelihood.</summary>
    private const double CostOfWeight = 1.5;

    private const int MostPasses = 4;

    public static void Prune(Attribution fit)
    {
        fit.Settle();
        for (var pass = 0; pass < MostPasses && RemoveWeak(fit); pass++)
            fit.Settle();
    }

    /// <summary>The lightest go first, so that of two centres that explain the same shots the heavier stays.</summary>
    private static bool RemoveWeak(Attribution fit)
    {
        int[] living =
        [
            .. Enumerable
                .Range(0, fit.Shots.Length)
                .Where(centre => fit.Shots[centre] > 0)
                .OrderByDescending(centre => fit.Shots[centre]),
        ];
        var costs = CostsOfPlaces((fit.Model.Centres with { Weights = fit.Shots }).At(living), fit.Model);
        var removedAny = false;
        for (var rank = living.Length - 1; rank >= 0; rank--)
        {
            var centre = living[rank];
            if (fit.Shots[centre] >= LeastShots && fit.Gain(centre) > costs[rank] + CostOfWeight)
                continue;
            fit.Shots[centre] = 0;
            removedAny = true;
        }

        return removedAny;
    }

    /// <summary>Minus the log of how many centres the others would lead one to expect at each one's place.</summary>
    private static double[] CostsOfPlaces(Outcomes centres, MixtureModel model)
    {
        var kinships = Kinships(centres, model.Channel());
        var families = kinships.OfType<Kinship>().CountBy(kinship => kinship).ToDictionary();
        double LogAsDrawn(int centre) => Math.Log(centres.Count) + model.Background.LogTrue(centres[centre]);
        double LogAsNeighbour(Kinship kinship)
        {
            // Before any is seen, all centres together have one neighbour, half as often each bit further.
            var siblings = families[kinship] - 1 + Math.ScaleB(1.0 / centres.Count, -kinship.Distance);
            return Math.Log(siblings) - SpecialFunctions.BinomialLn(centres.Width, kinship.Distance);
        }

        double Cost(Kinship? kinship, int centre)
        {
            var asNeighbour = kinship is { } known ? LogAsNeighbour(known) : double.NegativeInfinity;
            return Math.Max(0, -Math.Max(LogAsDrawn(centre), asNeighbour));
        }

        return [.. kinships.Select(Cost)];
    }

    /// <summary>For each centre, the heavier one that is most often misread as it.</summary>
    private static Kinship?[] Kinships(Outcomes centres, FlipChannel channel)
    {
        var search = new NearSearch(centres);
        var logShots = Array.ConvertAll(centres.Weights, Math.Log);
        var kinships = new Kinship?[centres.Count];
        for (var centre = 0; centre < centres.Count; centre++)
        {
            var own = centres[centre];
            var best = double.NegativeInfinity;
            foreach (var parent in search.Near(own))
            {
                if (parent >= centre || logShots[parent] + channel.MostLogOdds(centres[parent], own) <= best)
                    continue;
                var logMisreads = logShots[parent] + channel.LogOdds(centres[parent], own);
                if (logMisreads <= best)
                    continue;
                best = logMisreads;
                kinships[centre] = new Kinship(parent, Bits.Distance(centres[parent], own));
            }
        }

        return kinships;
    }

    private readonly record struct Kinship(int Parent, int Distance);
}
