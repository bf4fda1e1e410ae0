using SpamPipeline.Core.Measurements;
using SpamPipeline.Core.Mitigation.Distributions;

namespace SpamPipeline.Core.Mitigation.Mixture;

/// <summary>A distribution by the mixture.</summary>
/// <param name="Listed">The readings with their shots, followed by the centres that were never read.</param>
/// <param name="Probabilities">One for each of those.</param>
/// <param name="MisreadsAtPeak">The most misread bits that a shot of one of the heaviest centres averages.</param>
internal sealed record MixtureEstimate(Outcomes Listed, double[] Probabilities, double MisreadsAtPeak)
{
    private const int MostRounds = 7;

    /// <summary>The rounds end when the new centres would hold less of the shots.</summary>
    private const double SettledShare = 1e-3;

    /// <summary>They also end when one changes the number of centres by no more than this share.</summary>
    private const double SettledChange = 0.05;

    public static MixtureEstimate Of(CircuitSum counts, ReadoutInverse inverse)
    {
        // Only whole shots can be weighed as evidence, so the centres are those of the first circuit.
        var misreads = new Misreads(inverse);
        var fit = FindCentres(new MixtureModel(counts.First.Outcomes, misreads));
        if (counts.HasFlipped)
        {
            var centres = fit.Centres.At(fit.Centres.HeaviestFirst(least: double.Epsilon));
            fit = new Attribution(new MixtureModel(counts.Reads, misreads), centres, fit.BackgroundShots);
            fit.Settle();
        }

        return TrueOutcomes.Of(fit, new Heights(fit, counts.NoiseFactor));
    }

    /// <summary>Each round proposes centres and prunes them.</summary>
    private static Attribution FindCentres(MixtureModel model)
    {
        var fit = new Attribution(model, new Outcomes(model.Reads.Width, [], []), model.Shots);
        for (var round = 0; round < MostRounds; round++)
        {
            var proposals = new Proposals(fit);
            proposals.AddRepeats();
            if (round == 0)
            {
                // At first every shot is a stray, and the repeats and the mode find the heavy centres for less.
                proposals.Add(model.Background.Mode, model.Shots);
            }
            else
            {
                StrayGroups.Propose(fit, proposals, round);
                proposals.AddFromFlips();
                if (proposals.NewShots < SettledShare * model.Shots)
                    break;
            }

            var centresBefore = fit.Shots.Count(shots => shots > 0);
            fit = new Attribution(model, proposals.ToCentres(), fit.BackgroundShots);
            PlaceCosts.Prune(fit);
            var change = Math.Abs(fit.Shots.Count(shots => shots > 0) - centresBefore);
            if (round > 0 && change <= SettledChange * centresBefore)
                break;
        }

        return fit;
    }
}
