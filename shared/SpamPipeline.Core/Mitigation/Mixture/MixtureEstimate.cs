using SpamPipeline.Core.Measurements;
using SpamPipeline.Core.Numerics;

namespace SpamPipeline.Core.Mitigation.Mixture;

/// <summary>Fits a <see cref="MixtureModel"/> to counts, in rounds that each propose centres and prune them.</summary>
internal static class MixtureEstimate
{
    private const int MostRounds = 7;

    /// <summary>Until the centres are found, their shots' flips say nothing of a spread.</summary>
    private const int FirstRoundWithSpread = 2;

    /// <summary>The rounds end when one changes the log-likelihood of a shot by less.</summary>
    private const double SettledGain = 5e-3;

    /// <summary>A background whose likeliest outcome has less of it is no centre.</summary>
    private const double LeastShareOfImitated = 0.05;

    /// <summary>The weights are probabilities. They do not depend on the order of the counts.</summary>
    public static Outcomes Of(Outcomes counts, Misreads misreads)
    {
        var reads = counts.HeaviestFirst();
        var shots = reads.Weights.Sum();
        var fit = new Attribution(reads, MixtureModel.WithoutCentres(reads, misreads));
        var logLikelihood = fit.LogLikelihood;
        for (var round = 0; round < MostRounds; round++)
        {
            fit = new Attribution(reads, NextModel(fit, round));
            CentrePruning.Prune(fit);
            if (round > 0)
                fit = Simpler(fit, fit.WithUniformBackground());
            var gain = fit.LogLikelihood - logLikelihood;
            logLikelihood += gain;
            var hasNoCentres = round > 0 && fit.Shots.Sum() == 0;
            if (hasNoCentres)
                break;
            if (round >= FirstRoundWithSpread && Math.Abs(gain) < SettledGain * shots)
                break;
        }

        fit = WithoutImitatedCentre(fit);

        // The model's spread is from before the last pruning, which gave faint neighbours' shots to their peaks.
        return TrueOutcomes.Of(fit, SpreadOf(fit) ?? fit.Model.Spread);
    }

    private static BitTable? SpreadOf(Attribution fit) => new FlipTally(fit, new Proposals(fit)).Spread();

    /// <summary>A background that imitates a centre gets it pruned, and books shot noise as true flips.</summary>
    private static Attribution WithoutImitatedCentre(Attribution fit)
    {
        var background = fit.Model.Background;
        if (background.LogTrue(background.Mode) < Math.Log(LeastShareOfImitated))
            return fit;
        var proposals = new Proposals(fit);
        proposals.Add(background.Mode, fit.BackgroundShots);
        var model = fit.Model with { Centres = proposals.Centres, Background = Background.Uniform(fit.Model.Misreads) };
        var asCentre = new Attribution(fit.Reads, model);
        asCentre.Settle();
        if (SpreadOf(asCentre) is { } spread)
            asCentre = new Attribution(fit.Reads, model with { Spread = spread });
        return Simpler(fit, asCentre);
    }

    /// <summary>
    /// A fitted background has a free number for each bit, with which it can imitate a centre and take its shots. It is
    /// kept only if it gains more than so many would by chance.
    /// </summary>
    private static Attribution Simpler(Attribution fit, Attribution uniform)
    {
        uniform.Settle();
        var chiSquared = 2 * (fit.LogLikelihood - uniform.LogLikelihood);
        var byChance = Significance.OfChiSquared(chiSquared, freedom: fit.Reads.Width);
        return Significance.Rejects(byChance, tests: 1) ? fit : uniform;
    }

    private static MixtureModel NextModel(Attribution fit, int round)
    {
        var proposals = new Proposals(fit);
        proposals.AddRepeats();
        // At first every shot is a stray, and repeats find the heavy centres for less.
        if (round > 0)
            StrayGroups.Propose(fit, proposals);
        var flips = new FlipTally(fit, proposals);
        var background = fit.RefittedBackground();
        proposals.AddMode(background);
        return new MixtureModel(proposals.Centres, background, fit.BackgroundShots, fit.Model.Misreads)
        {
            Spread = round >= FirstRoundWithSpread ? flips.Spread() : null,
        };
    }
}
