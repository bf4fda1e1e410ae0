using SpamPipeline.Core.Calibrations.Results;
using SpamPipeline.Core.Numerics;

namespace SpamPipeline.Core.Protocols.Readout;

/// <summary>Compares a qubit's readout circuits with each other, at no further cost.</summary>
internal static class ReadoutTests
{
    public static ReadoutChecks Of(GroupContext group, GroupCounts counts, int bit)
    {
        var position = ReadoutVariant.Position(group, bit);
        var runs = counts[ReadoutProtocol.Setting].ToList();
        var tallies = runs.Zip(ReadoutVariant.RunBy(group), (run, variant) => Tally.Of(run, bit, variant)).ToList();
        Estimate Effect(Func<ReadoutVariant, bool> condition) => EffectOf(condition, tallies, position);

        var differs = Effect(variant => variant.ValueAt(position + 1) != variant.ValueAt(position));
        var excited = Effect(variant => variant.ValueAt(position + 1) == 1);
        var drift = Effect(variant => variant.IsLate);
        var joint = group.IsPair ? JointErrors(runs) : null;
        var tests = new[] { differs, excited, drift, joint }.OfType<Estimate>();
        return new ReadoutChecks
        {
            NeighbourDiffers = differs,
            NeighbourExcited = excited,
            Drift = drift,
            Partner = group.IsPair ? group.Qubits[1 - bit] : null,
            JointErrors = joint,
            FitProbability = Significance.OfWorst([
                .. tests.Select(test => 2 * Significance.Above(Math.Abs(test.InStdErrors))),
            ]),
        };
    }

    /// <summary>The extra error in the circuits that meet a condition, averaged over the qubit's values.</summary>
    private static Estimate EffectOf(Func<ReadoutVariant, bool> condition, List<Tally> tallies, int position)
    {
        double effect = 0;
        double variance = 0;
        foreach (var ofValue in tallies.GroupBy(tally => tally.Variant.ValueAt(position)))
        {
            var halves = ofValue.ToLookup(tally => condition(tally.Variant));
            effect += (Rate(halves[true]) - Rate(halves[false])) / 2;

            // Without an effect both halves have one rate, which is known better than either's own.
            var shared = Estimate.VarianceOfOneShot(ofValue.Sum(tally => tally.Errors), Shots(ofValue));
            variance += shared * (1 / Shots(halves[true]) + 1 / Shots(halves[false])) / 4;
        }

        return new Estimate(effect, Math.Sqrt(variance));
    }

    private static Estimate JointErrors(List<Observation> runs)
    {
        const int FirstWrong = 0b01;
        const int SecondWrong = 0b10;
        const int BothWrong = 0b11;
        double seen = 0;
        double expected = 0;
        foreach (var ofState in runs.GroupBy(run => run.Ideal))
        {
            double Count(int pattern) => ofState.Sum(run => run.Counts.Outcomes.ToDense()[pattern ^ run.Ideal]);
            var both = Count(BothWrong);
            seen += both;
            expected += (Count(FirstWrong) + both) * (Count(SecondWrong) + both) / ofState.Sum(run => run.Counts.Shots);
        }

        return Estimate.OfExcess(seen, expected, runs.Sum(run => run.Counts.Shots));
    }

    private static double Shots(IEnumerable<Tally> tallies) => tallies.Sum(tally => (double)tally.Shots);

    private static double Rate(IEnumerable<Tally> tallies) => tallies.Sum(tally => tally.Errors) / Shots(tallies);

    private sealed record Tally(ReadoutVariant Variant, double Errors, long Shots)
    {
        public static Tally Of(Observation run, int bit, ReadoutVariant variant)
        {
            var counts = run.Counts.Outcomes.ToDense();
            var errors = counts.Where((_, outcome) => IndexDigits.Bit(outcome ^ run.Ideal, bit) == 1).Sum();
            return new Tally(variant, errors, run.Counts.Shots);
        }
    }
}
