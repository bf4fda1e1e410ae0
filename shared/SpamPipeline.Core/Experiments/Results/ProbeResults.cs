using SpamPipeline.Core.Experiments.Outlines;
using SpamPipeline.Core.Experiments.Plans;
using SpamPipeline.Core.Knowledge;
using SpamPipeline.Core.Measurements;
using SpamPipeline.Core.Mitigation.Models;
using SpamPipeline.Core.Numerics;
using SpamPipeline.Core.Protocols.Repeat;

namespace SpamPipeline.Core.Experiments.Results;

/// <summary>One variant, with its counts as they were read.</summary>
internal sealed record Run(Variant Variant, Counts Counts);

/// <summary>The errors that an experiment's probes measured, joined with those that were known beforehand.</summary>
internal sealed class ProbeResults
{
    /// <summary>A read or a reset that keeps less of its bit than this cannot be undone.</summary>
    private const double LeastPolarization = 0.1;

    private readonly Dictionary<Probe, List<Run>> _runs = [];
    private readonly Dictionary<(string Instruction, int Qubit), QubitCalibration> _repeated = [];
    private readonly Dictionary<Probe, Counts> _twirled = [];

    public ProbeResults(ExperimentPlan plan, IEnumerable<Run> runs)
    {
        foreach (
            var own in runs.Where(run => run.Variant.Probe is not null)
                .GroupBy(run => plan.Probes[run.Variant.Probe!.Value])
        )
        {
            _runs[own.Key] = [.. own];
        }

        var repeats = _runs.Keys.Where(probe => probe.Kind == ProbeKind.Repeat).ToList();
        repeats.ForEach(probe => Fit(probe, qubitsTested: repeats.Sum(each => each.Qubits.Length), plan.PlannedAt));

        var measured = _repeated
            .Where(each => each.Key.Instruction == CircuitMap.PlainRead)
            .Select(each => each.Value)
            .ToList();
        Measured =
            measured.Count == 0
                ? null
                : new Calibration { MeasuredAt = plan.PlannedAt, Qubits = [.. measured.OrderBy(each => each.Qubit)] };
        var all = measured.UnionBy(plan.Calibration?.Qubits ?? [], qubit => qubit.Qubit).ToList();
        Known = all.Count == 0 ? null : new KnownErrors(new Calibration { Id = plan.Calibration?.Id, Qubits = all });
    }

    /// <summary>What the repeated reads found; null if there were none.</summary>
    public Calibration? Measured { get; }

    public KnownErrors? Known { get; }

    /// <summary>A probe's counts with the flips undone, so that 0 is right in every bit.</summary>
    public Counts Twirled(Probe probe)
    {
        if (_twirled.TryGetValue(probe, out var known))
            return known;
        Require.That(_runs.TryGetValue(probe, out var runs), "The plan is damaged: it lacks a probe.");
        var twirls = runs.ConvertAll(run =>
            Twirl.Undoing(run.Variant.Mask, run.Counts.Written(new KeyStyle(BitOrder.Left)))
        );
        return _twirled[probe] = Twirls.Pool(twirls, KeyStyle.Qiskit);
    }

    /// <summary>
    /// A first read shows (1 − 2e)(1 − 2δ_SP) of that read. A second one after a reset has the reset's error in place
    /// of δ_SP.
    /// </summary>
    /// <param name="step">The read or the reset.</param>
    /// <param name="probe">The probe that measured it.</param>
    /// <param name="sources">The numbers of the sources of noise so far, to which this adds.</param>
    public InnerSite SiteOf(InnerStep step, Probe probe, Dictionary<(Probe, int Bit), int> sources)
    {
        var reference = new TwirledReference(Twirled(probe));
        Uncertain Parity(int read)
        {
            var bit = read * probe.Qubits.Length + probe.Qubits.IndexOf(step.Qubit);
            var parity = reference.ErrorsAt(bit).Contrast;
            var name = read == 0 ? step.Instruction : "reset";
            Require.That(
                parity > LeastPolarization,
                $"Qubit {step.Qubit}'s {name} is wrong in {(1 - parity) / 2:P0} of the shots, "
                    + $"which is too often to correct. Use another qubit."
            );
            sources.TryAdd((probe, bit), sources.Count);
            var responses = new double[sources[(probe, bit)] + 1];
            responses[^1] = 2 * Estimate.OfRate((1 - parity) / 2, reference.Counts.Shots).StdError!.Value;
            return new Uncertain(parity, responses);
        }

        return step.IsReset
            ? new InnerSite(step.Qubit, Parity(1) / Parity(0), Power: 1)
            : new InnerSite(step.Qubit, Parity(0), Power: -1);
    }

    /// <summary>The chance that a twirled read flips its qubit. It is taken a standard error high.</summary>
    public double? DisturbanceBy(InnerStep read)
    {
        // A probe's fit takes its reads for plain ones, whatever their instruction.
        var probed = _repeated.GetValueOrDefault((read.Instruction, read.Qubit))?.ReadsBy(CircuitMap.PlainRead);
        var rates = probed ?? Known?.Find(read.Qubit)?.ReadsBy(read.Instruction);
        return rates is var (excitation, relaxation) ? (High(excitation) + High(relaxation)) / 2 : null;
    }

    /// <summary>The share of a qubit's starts that are leaked, if it is more than noise.</summary>
    public double Leaked(int qubit) => Known?.Find(qubit)?.Leaked is { Lower: > 0 } leaked ? leaked.Value : 0;

    private static double High(Estimate rate) => rate.Value + (rate.StdError ?? 0);

    private void Fit(Probe probe, int qubitsTested, DateTimeOffset time)
    {
        var bySetting = RepeatExperiment.Settings.Select(setting => (setting, Pooled(probe, setting))).ToList();
        foreach (var (place, qubit) in probe.Qubits.Index())
        {
            Cancellation.Check();
            var patterns = RepeatExperiment.Patterns(bySetting, place, probe.Qubits.Length);
            _repeated[(probe.Instruction, qubit)] = RepeatExperiment.Fit(qubit, patterns, qubitsTested) with
            {
                MeasuredAt = time,
            };
        }
    }

    private Counts Pooled(Probe probe, int setting)
    {
        var table = new OutcomeTable(probe.Reads * probe.Qubits.Length);
        foreach (
            var outcomes in _runs[probe]
                .Where(run => run.Variant.Mask == $"{setting}")
                .Select(run => run.Counts.Outcomes)
        )
        {
            for (var i = 0; i < outcomes.Count; i++)
                table.Add(outcomes[i], outcomes.Weights[i]);
        }

        return new Counts(table.ToOutcomes());
    }
}
