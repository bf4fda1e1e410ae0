using SpamPipeline.Core.Diagnostics;
using SpamPipeline.Core.Knowledge;
using SpamPipeline.Core.Measurements;
using SpamPipeline.Core.Mitigation.Distributions;
using SpamPipeline.Core.Mitigation.Models;
using SpamPipeline.Core.Mitigation.Observables;
using SpamPipeline.Core.Mitigation.Twirling;
using static System.FormattableString;

namespace SpamPipeline.Core.Mitigation;

/// <summary>Makes a result's warnings last, from all the facts, so that none has to be taken back.</summary>
internal sealed class Diagnosis(MitigationInput input, INoiseModel model, MitigationResult result)
{
    private static readonly Warning AssumedTwirled = WarningCode.TwirledCounts.Saying(
        "The job was twirled, and its document does not say whether its measurements were or only its gates. "
            + "They were taken as twirled. Set twirled to true to confirm that, or to false if enable_measure was off."
    );

    private static readonly Warning AssumedOfReference = WarningCode.TwirledCounts.Saying(
        "The reference does not say that it was twirled, and was taken as twirled with its flips undone. "
            + "An empty circuit that ran without masks gives wrong values. "
            + "Give the reference as twirls, or set twirled to true to confirm."
    );

    private static readonly Warning AssumedOfFlipped = WarningCode.TwirledCounts.Saying(
        "A flipped circuit does not say that it was twirled, and was taken as twirled like the counts. "
            + "If it ran without masks, the values are wrong. Set twirled to true to confirm."
    );

    private static readonly Warning UnusedDrift = InputWarnings.Unused(
        "drift was not used. It enters only the intervals of observables and marginals."
    );

    private MitigationOptions Options => input.Options;

    /// <summary>Observables whose interval says nothing.</summary>
    public static IEnumerable<Warning> UselessVariances(
        IEnumerable<BitObservable> observables,
        IEnumerable<Expectation> expectations
    ) =>
        from pair in observables.Zip(expectations)
        let estimate = pair.Second
        where estimate.Upper - estimate.Lower > pair.First.Range
        select WarningCode.UselessVariance.Saying(
            Invariant($"The 95% interval of {Require.Quote(estimate.Observable)} is {estimate.Lower:G3} to ")
                + Invariant($"{estimate.Upper:G3}, which is wider than its whole range. {estimate.Advice} ")
                + "A term on fewer bits has a narrower one."
        );

    /// <param name="calibration">The calibration, if there is one.</param>
    public List<Warning> Warnings(Calibration? calibration)
    {
        var ofRange = PhysicalRange.Warnings(model, input.Counts, input.Observables, result).ToList();
        return
        [
            .. OfReading(),
            .. OfTwirls(),
            .. new ObservableWarnings(input.AsRead, input.Map).For(Options.Observables),
            .. OfCalibration(calibration),
            .. model.Doubts(Options),
            .. Options.Distribution
                ? DistributionWarnings.Of(result.Distribution, input.Counts, Options.Estimator)
                : [],
            .. UselessVariances(input.Observables, result.Expectations),
            .. OfFlips(),
            .. OfSteering(),
            .. Options is { Drift: not null, AsksForErrorBars: false } ? [UnusedDrift] : Array.Empty<Warning>(),
            .. ofRange,
        ];
    }

    private IEnumerable<Warning> OfReading()
    {
        var used = input.Flipped.Count > 0 ? Options.Flipped : [];
        var others = used.Select(circuit => (Place: MitigationInput.FlippedPlace(circuit.Qubits), circuit.Counts));
        if (Options.Reference is { } reference)
            others = others.Append((MitigationInput.ReferencePlace, reference));
        var ofOthers = others.SelectMany(circuit =>
            InputWarnings.OfReading(circuit.Counts, input.Map).Select(warning => (circuit.Place, warning))
        );
        return InputWarnings.OfReading(input.AsRead, input.Map).Concat(InputWarnings.Merged(ofOthers));
    }

    private IEnumerable<Warning> OfTwirls()
    {
        if (input.Counts.Twirls is not { } twirls || model.Method == MitigationMethod.Pauli)
            return [];
        var ofReference = input.Reference?.Twirls;
        var hasPlainFlipped = Options.Twirled != true && input.Flipped.Any(circuit => circuit.Counts.Twirls is null);
        Warning?[] assumed =
        [
            twirls.IsAssumed ? AssumedTwirled : null,
            hasPlainFlipped ? AssumedOfFlipped : null,
            ofReference is { IsAssumed: true } && !twirls.IsAssumed ? AssumedOfReference : null,
        ];
        return
        [
            .. assumed.OfType<Warning>(),
            .. OfMasks(twirls, "the counts"),
            .. OfMasks(ofReference, "the reference"),
        ];
    }

    private IEnumerable<Warning> OfMasks(Twirls? twirls, string subject) =>
        twirls is { HasMasks: true }
            ? new MaskBalance(twirls, input.Counts.Width).Warnings(subject, input.Map.KeptBits)
            : [];

    private IEnumerable<Warning> OfCalibration(Calibration? calibration)
    {
        if (model.Reliance is not { } reliance)
            return [];
        var ofValues = CalibrationWarnings.For(
            reliance with
            {
                HasErrorBars = Options.AsksForErrorBars,
            },
            new Occasion(Options.CountsTime, Options.OnSimulator)
        );
        return FileWarnings.Of(calibration!, input.Counts).Concat(ofValues);
    }

    private IEnumerable<Warning> OfSteering()
    {
        if (Options.Steering.Count == 0)
            yield break;
        var qubits = Require.List(Options.Steering.Select(read => read.Qubit).Distinct());
        yield return WarningCode.SteeredCircuit.Saying(
            $"Reads of qubit {qubits} steered the circuit. Their bits are left as they were read, and the wrong "
                + "branches that their misreads caused stay in the result. Intervals allow for those. "
                + "Run the circuit through Estimator or sample, which remove them."
        );
    }

    /// <summary>What the flipped circuits leave of the preparation error.</summary>
    private IEnumerable<Warning> OfFlips()
    {
        if (input.Flipped.Count == 0)
        {
            if (Options.Flipped.Count > 0)
                yield return WarningCode.FlippedIgnored.Saying("Only the separate method uses flipped circuits.");
            yield break;
        }

        if (input.Qubits.Except(input.Flipped.SelectMany(circuit => circuit.Qubits)).ToList() is [_, ..] unflipped)
        {
            yield return WarningCode.PartialPreparation.Saying(
                $"Qubit {Require.List(unflipped)} has no flipped circuit, so its preparation error remains."
            );
        }

        if (result.Expectations.FirstOrDefault(each => each.HigherOrderBias > each.StdError) is { } biased)
        {
            yield return WarningCode.PartialPreparation.Saying(
                $"Several qubits starting wrongly at once can shift {Require.Quote(biased.Observable)} by about "
                    + Invariant($"{biased.HigherOrderBias:G2}. Its interval allows for that, and stdError does not. ")
                    + "Add circuits that flip two or more qubits."
            );
        }
    }
}
