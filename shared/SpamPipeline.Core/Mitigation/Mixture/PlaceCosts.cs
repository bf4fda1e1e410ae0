using MathNet.Numerics;
using SpamPipeline.Core.Measurements;
using SpamPipeline.Core.Mitigation.Distributions;

namespace SpamPipeline.Core.Mitigation.Mixture;

/// <summary>A heavier centre that is misread as some outcome: its shots, and in how many bits they differ.</summary>
internal readonly record struct Parent(double Shots, int Distance);

/// <summary>
/// The log-likelihood that a centre must gain to be believed: minus the log of how many centres the others would lead
/// one to expect at its place. So a peak's neighbour is dear where peaks stand alone, and cheap where they have many.
/// </summary>
internal sealed class PlaceCosts
{
    /// <summary>One shot is no evidence of a centre: it belongs to the background.</summary>
    private const double LeastShots = 1.3;

    /// <summary>What fitting a centre's shots costs.</summary>
    private const double CostOfWeight = 0.5;

    private const int MostPasses = 4;

    private readonly MixtureModel _model;
    private readonly int[] _living;
    private readonly Parent?[] _parents;
    private readonly int[] _neighboursByDistance;

    public PlaceCosts(Attribution fit)
    {
        _model = fit.Model;
        _living = fit.Centres.HeaviestFirst(least: double.Epsilon);
        _parents = new Parent?[_living.Length];
        _neighboursByDistance = new int[fit.Reads.Width + 1];
        var centres = fit.Centres.At(_living);
        var sources = new Sources(centres, _model.Misreads.Chances);
        for (var rank = 0; rank < centres.Count; rank++)
        {
            foreach (var (parent, _) in sources.Of(centres[rank], seen: 1, _model.Background.Chance(centres[rank])))
            {
                if (parent >= rank)
                    continue;
                var distance = Bits.Distance(centres[parent], centres[rank]);
                _parents[rank] = new Parent(centres.Weights[parent], distance);
                _neighboursByDistance[distance]++;
                break;
            }
        }
    }

    /// <summary>Settles a fit, and removes the centres that gain less than they cost.</summary>
    public static void Prune(Attribution fit)
    {
        fit.Settle();
        for (var pass = 0; pass < MostPasses && new PlaceCosts(fit).RemoveWeak(fit); pass++)
            fit.Settle();
    }

    public double OfNew(ReadOnlySpan<ulong> place, Parent? parent) => Cost(place, parent, counted: 0);

    /// <summary>The lightest go first, so that of two centres that explain the same shots the heavier stays.</summary>
    private bool RemoveWeak(Attribution fit)
    {
        var removedAny = false;
        for (var rank = _living.Length - 1; rank >= 0; rank--)
        {
            var centre = _living[rank];
            var cost = Cost(fit.Centres[centre], _parents[rank], counted: 1) + CostOfWeight;
            if (fit.Shots[centre] >= LeastShots && fit.Gains(centre, cost))
                continue;
            fit.Shots[centre] = 0;
            removedAny = true;
        }

        return removedAny;
    }

    /// <summary>A centre that is among those counted must not vouch for itself.</summary>
    private double Cost(ReadOnlySpan<ulong> place, Parent? parent, int counted)
    {
        var logExpected = Math.Log((_living.Length - counted + 1) * _model.Background.Chance(place));
        if (parent is var (shots, distance))
        {
            // Before any is seen, all centres together have one neighbour, half as often each bit further.
            var neighbours = _neighboursByDistance[distance] - counted + Math.ScaleB(1, -distance);
            var logPlaces = SpecialFunctions.BinomialLn(_model.Reads.Width, distance);
            logExpected = Math.Max(logExpected, Math.Log(neighbours * shots / _model.Shots) - logPlaces);
        }

        return Math.Max(0, -logExpected);
    }
}
