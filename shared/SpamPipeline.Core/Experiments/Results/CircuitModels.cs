using SpamPipeline.Core.Diagnostics;
using SpamPipeline.Core.Experiments.Design;
using SpamPipeline.Core.Experiments.Outlines;
using SpamPipeline.Core.Experiments.Plans;
using SpamPipeline.Core.Knowledge;
using SpamPipeline.Core.Measurements;
using SpamPipeline.Core.Mitigation;
using SpamPipeline.Core.Mitigation.Models;
using SpamPipeline.Core.Mitigation.Twirling;
using SpamPipeline.Core.Mitigation.Variants;

namespace SpamPipeline.Core.Experiments.Results;

/// <summary>Makes the noise model of one circuit's variants, for each set of its parameters.</summary>
internal sealed class CircuitModels
{
    private const string Damaged = "The plan is damaged: a variant does not fit its circuit.";

    private readonly CircuitMap _map;
    private readonly ProbeResults _probes;
    private readonly DateTimeOffset _time;
    private readonly KeyStyle _style;
    private readonly Counts _reference;
    private readonly Dictionary<int, QubitErrors> _errors;
    private readonly SiteErrors _sites;
    private readonly Dictionary<int, double> _disturbances;

    public CircuitModels(CircuitMap map, ProbeResults probes, DateTimeOffset time)
    {
        (_map, _probes, _time) = (map, probes, time);
        _style = map.Outline.Distribution?.Style ?? KeyStyle.Qiskit;
        var whole = probes.Twirled(new Probe(ProbeKind.Reference, map.Qubits));
        _reference = OnOutputs(
            whole.Twirls!.ByMask,
            Array.ConvertAll(map.Outputs, output => FinalBit(output)),
            map.Qubits.Length
        );

        var atRest = new TwirledReference(whole);
        _errors = map.Starts.ToDictionary(qubit => qubit, qubit => ErrorsOf(qubit, atRest));
        _errors[QubitErrors.NoQubit] = QubitErrors.None;
        var sources = new Dictionary<(Probe, int), int>();
        _sites = new(
            map.Inner.ToDictionary(
                step => step.Site,
                step => probes.SiteOf(step, ExperimentDesign.ProbeOf(step, map), sources)
            )
        );
        _disturbances = map.Starts.ToDictionary(qubit => qubit, probes.Leaked);
        foreach (var read in map.Inner.Where(step => step.LeavesQubitInUse))
            _disturbances[read.Site] = probes.DisturbanceBy(read) ?? _sites.Given(_ => 0)(read.Site);
    }

    /// <summary>The qubits whose δ_SP was neither given nor measured.</summary>
    private List<int> Unmeasured => [.. _map.Starts.Where(qubit => !_errors[qubit].Separates).Order()];

    /// <summary>What is doubtful in the errors, whatever is estimated with them.</summary>
    public IEnumerable<Warning> Warnings(ReferenceModel model, bool onSimulator)
    {
        if (Unmeasured is [_, ..] unmeasured)
        {
            yield return WarningCode.PreparationUnknown.Saying(
                $"The preparation error of qubit {Require.List(unmeasured)} was not given, and repeated reads "
                    + "could not measure it. The error bars allow for all that it can be. "
                    + "Give a calibration from a separate sweep."
            );
        }

        foreach (
            var warning in CalibrationWarnings.For(
                model.Reliance! with
                {
                    HasErrorBars = true,
                },
                new Occasion(_time, onSimulator)
            )
        )
        {
            yield return warning;
        }
    }

    /// <param name="bases">Each basis, with the runs of its variants.</param>
    public ReferenceModel Of(IEnumerable<(PlannedBasis Basis, IEnumerable<Run> Runs)> bases)
    {
        int[] qubits = [.. _map.Outputs.Select(output => output.IsFinal ? output.Qubit!.Value : QubitErrors.NoQubit)];
        return new ReferenceModel([.. bases.Select(VariantsOf)], new TwirledReference(_reference), qubits, _errors)
        {
            Method = MitigationMethod.Separate,
            Sites = _sites,
            PreparationDrift = new Drift(_time) { Floor = 0 },
            Reliance = ModelChoice.RelianceOn([.. _errors.Values.Where(qubit => qubit.Separates)], clusters: []),
        };
    }

    /// <summary>Keeps some bits, where null is one that is always 0.</summary>
    private static Outcomes Keeping(int?[] bits, Outcomes outcomes)
    {
        if (bits.Length == outcomes.Width && bits.Index().All(bit => bit.Item == bit.Index))
            return outcomes;
        var table = new OutcomeTable(bits.Length, outcomes.Count);
        var kept = new ulong[table.Words];
        for (var row = 0; row < outcomes.Count; row++)
        {
            Array.Clear(kept);
            for (var place = 0; place < bits.Length; place++)
                Bits.Set(kept, place, bits[place] is { } bit ? Bits.Get(outcomes[row], bit) : 0);
            table.Add(kept, outcomes.Weights[row]);
        }

        return table.ToOutcomes();
    }

    private static ulong[] Packed(IEnumerable<bool> bits, int width)
    {
        var packed = new ulong[Bits.Words(width)];
        foreach (var (bit, isSet) in bits.Index())
            Bits.Set(packed, bit, isSet ? 1 : 0);
        return packed;
    }

    private int? FinalBit(Output output) =>
        output.IsFinal ? Array.BinarySearch(_map.Qubits, output.Qubit!.Value) : null;

    /// <summary>The masks are balanced or not as a whole, with the qubits and the steps that are no outputs.</summary>
    private Counts OnOutputs(IReadOnlyList<Twirl> twirls, int?[] bits, int maskWidth)
    {
        var leak = new MaskBalance(new Twirls(twirls), maskWidth).Leak;
        var pooled = Twirls.Pool(
            [.. twirls.Select(twirl => new Twirl(twirl.Mask, Keeping(bits, twirl.Outcomes)))],
            _style
        );
        return pooled.With(pooled.Twirls! with { Leak = leak });
    }

    private QubitErrors ErrorsOf(int qubit, TwirledReference atRest)
    {
        if (_probes.Known?.Find(qubit)?.Preparation is not null)
            return QubitErrors.Of(_probes.Known, qubit, separates: true);
        var seen = atRest.ErrorsAt(Array.BinarySearch(_map.Qubits, qubit));
        return new QubitErrors(seen) { Preparation = QubitErrors.Unmeasured(seen) };
    }

    private VariantCounts VariantsOf((PlannedBasis Basis, IEnumerable<Run> Runs) planned)
    {
        var kinds = planned
            .Runs.GroupBy(run => (run.Variant.Draw, Flips: new FlipSet(run.Variant.Flips ?? [])))
            .OrderBy(kind => (kind.Key.Draw, kind.Key.Flips.Sites.Length))
            .Select(kind => (kind.Key.Draw, kind.Key.Flips, Counts: Undone([.. kind])))
            .ToList();
        var basis = planned.Basis;
        var sample = new VariantSample(
            [.. kinds.Where(kind => kind.Draw is null).Select(kind => (kind.Flips, kind.Counts.Shots))],
            [.. kinds.Where(kind => kind.Draw is not null).Select(kind => kind.Flips)],
            basis.Sites.Zip(basis.Chances).ToDictionary(),
            basis.ChanceOfRest,
            basis.ExpectedDraws
        );
        Require.That(sample.Certain is [{ Flips.IsEmpty: true }, ..], Damaged);

        var byCone = new Dictionary<HashSet<int>, SampledVariants>(HashSet<int>.CreateSetComparer());
        return new VariantCounts([.. kinds.Select(kind => kind.Counts)], bits =>
        {
            var cone = _map.ConeOf(bits);
            Require.That(cone.All(sample.Chances.ContainsKey), Damaged);
            if (!byCone.TryGetValue(cone, out var weights))
            {
                byCone[cone] = weights = new SampledVariants(sample, cone, site =>
                    _disturbances.GetValueOrDefault(site)
                );
            }

            return weights;
        });
    }

    /// <summary>
    /// The outputs of one kind of variant. A read within the circuit counts as the conditions took it.
    /// </summary>
    private Counts Undone(List<Run> runs)
    {
        var (ownBits, maskWidth) = (_map.OwnBits, _map.Qubits.Length + _map.Inner.Length);
        var lastReads = _map
            .Outputs.Select(output => output.Step)
            .OfType<int>()
            .ToDictionary(step => _map.Outline.Steps[step].Bit!.Value);
        Twirl Undoing(Run run)
        {
            var mask = run.Variant.Mask;
            Require.That(mask.Length == maskWidth, Damaged);
            bool IsInverted(int bit) =>
                lastReads.TryGetValue(bit, out var step) && run.Variant.Inverted?.Contains(step) is true;
            var flipped = Enumerable
                .Range(0, ownBits)
                .Select(IsInverted)
                .Concat(mask.Take(_map.Qubits.Length).Select(digit => digit == '1'));
            var undone = Twirl.Undoing(Packed(flipped, run.Counts.Width), run.Counts.Outcomes);
            return undone with { Mask = Packed(mask.Select(digit => digit == '1'), maskWidth) };
        }

        int? BitOf(Output output) =>
            output.Step is { } step ? _map.Outline.Steps[step].Bit : ownBits + FinalBit(output);
        return OnOutputs(runs.ConvertAll(Undoing), Array.ConvertAll(_map.Outputs, BitOf), maskWidth);
    }
}
