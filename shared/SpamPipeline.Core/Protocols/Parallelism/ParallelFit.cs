using SpamPipeline.Core.Calibrations.Results;
using SpamPipeline.Core.Numerics;
using SpamPipeline.Core.Protocols.Bayes;

namespace SpamPipeline.Core.Protocols.Parallelism;

/// <summary>Estimates a qubit's errors in each mode, and tests whether the modes agree.</summary>
internal static class ParallelFit
{
    /// <summary>A tilt is divided by the contrast, and its error bar holds only if that is this well known.</summary>
    private const double LeastContrastInStdErrors = 5;

    public static ParallelEstimates Of(ParallelMode[] modes, GroupCounts counts)
    {
        IEnumerable<Tally> Passes(ParallelMode mode, BayesSequence sequence) =>
            counts[mode.Setting(sequence)].Select(Tally.Of);
        IEnumerable<Tally> ByMode(BayesSequence sequence) => modes.Select(mode => Tally.Sum(Passes(mode, sequence)));

        var byPass = modes.SelectMany(_ => ParallelMode.Sequences, Passes);
        return new ParallelEstimates
        {
            Together = Estimates(modes[0], counts),
            Grouped = Estimates(modes[1], counts),
            Alone = Estimates(modes[2], counts),
            AgreementProbability = Homogeneity(ParallelMode.Sequences.Select(ByMode)),
            SteadyProbability = Homogeneity(byPass),
        };
    }

    /// <summary>Eq. 33, solved. An over-rotation moves opposite pulses alike, so it leaves the tilts alone.</summary>
    private static ModeEstimates Estimates(ParallelMode mode, GroupCounts counts)
    {
        Uncertain Wrong(BayesSequence sequence) => counts.Error(mode.Setting(sequence), bit: 0, sequence.Readout ?? 0);

        var spam0 = Wrong(BayesSequence.Identity);
        var spam1 = Wrong(ParallelMode.Flip);
        var errors = new ModeEstimates(spam0.Within(0, 1), spam1.Within(0, 1));
        var contrast = 1 - spam0 - spam1;
        if (contrast.Value < LeastContrastInStdErrors * contrast.StdError)
            return errors;
        var tiltX = (Wrong(BayesSequence.Y90Plus) - Wrong(BayesSequence.Y90Minus)) / contrast;
        var tiltY = (Wrong(BayesSequence.X90Minus) - Wrong(BayesSequence.X90Plus)) / contrast;
        return errors with { TiltX = new(tiltX.Value, tiltX.StdError), TiltY = new(tiltY.Value, tiltY.StdError) };
    }

    /// <summary>Pearson's test that the tallies within each set share one rate.</summary>
    private static double Homogeneity(IEnumerable<IEnumerable<Tally>> sets)
    {
        double chiSquared = 0;
        var freedom = 0;
        foreach (var set in sets.Select(tallies => tallies.ToList()))
        {
            var rate = Tally.Sum(set).Rate;
            if (rate is <= 0 or >= 1)
                continue;
            chiSquared += set.Sum(tally => tally.Shots * Math.Pow(tally.Rate - rate, 2)) / (rate * (1 - rate));
            freedom += set.Count - 1;
        }

        return Significance.OfChiSquared(chiSquared, freedom);
    }

    private readonly record struct Tally(double Ones, double Shots)
    {
        public double Rate => Ones / Shots;

        public static Tally Of(Observation run) => new(run.Counts.Outcomes.ToDense()[1], run.Counts.Shots);

        public static Tally Sum(IEnumerable<Tally> tallies) =>
            tallies.Aggregate((sum, tally) => new Tally(sum.Ones + tally.Ones, sum.Shots + tally.Shots));
    }
}
