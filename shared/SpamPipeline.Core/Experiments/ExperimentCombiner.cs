using SpamPipeline.Core.Diagnostics;
using SpamPipeline.Core.Experiments.Outlines;
using SpamPipeline.Core.Experiments.Plans;
using SpamPipeline.Core.Experiments.Results;
using SpamPipeline.Core.Mitigation;
using SpamPipeline.Core.Mitigation.Models;
using SpamPipeline.Core.Tomography;

namespace SpamPipeline.Core.Experiments;

/// <summary>What one circuit gave with one set of parameters: one of the three things that can be asked for.</summary>
internal sealed record SetResult(int Circuit, int Set, long Shots, IReadOnlyList<Warning> Warnings)
{
    /// <summary>In the order of the set's observables. One that could not be corrected is null.</summary>
    public IReadOnlyList<Expectation?>? Expectations { get; init; }

    /// <summary>The share of shots that met those observables' conditions.</summary>
    public Estimate? Kept { get; init; }

    public MitigationResult? Distribution { get; init; }

    public TomographyResult? State { get; init; }
}

/// <param name="Results">For each circuit, and within it each set of parameters.</param>
/// <param name="Measured">The δ_SP that this experiment measured, which a later plan can take as its earlier.</param>
internal sealed record ExperimentResult(IReadOnlyList<SetResult> Results, Calibration? Measured);

/// <summary>Combines the counts of a plan's variants into what was asked of its circuits.</summary>
internal sealed class ExperimentCombiner
{
    private readonly ExperimentPlan _plan;
    private readonly CircuitMap[] _maps;

    public ExperimentCombiner(ExperimentPlan plan)
    {
        _plan = plan;
        _maps = [.. plan.Circuits.Select(circuit => new CircuitMap(circuit.Outline))];
        Require.That(
            plan.Bases.All(basis => basis.Axes.Length == _maps[basis.Circuit].Qubits.Length),
            "The plan is damaged: a basis does not fit its circuit."
        );
    }

    /// <summary>Whether the counts are known to come from a simulator.</summary>
    public bool OnSimulator { get; init; }

    /// <summary>The number of classical bits in a variant's counts.</summary>
    public int WidthOf(Variant variant)
    {
        if (variant.Probe is { } index)
            return _plan.Probes[index].Reads * _plan.Probes[index].Qubits.Length;
        var map = _maps[_plan.Bases[variant.Basis!.Value].Circuit];
        return map.OwnBits + map.Qubits.Length;
    }

    /// <param name="counts">Of each variant, in the plan's order.</param>
    public ExperimentResult Combine(IReadOnlyList<Counts> counts)
    {
        var runs = _plan.Variants.Zip(counts, (variant, own) => new Run(variant, own)).ToList();
        var probes = new ProbeResults(_plan, runs);
        var runsOf = runs.ToLookup(run => run.Variant.Basis);
        var bases = _plan
            .Bases.Select((basis, index) => (Basis: basis, Runs: runsOf[index]))
            .ToLookup(each => (each.Basis.Circuit, each.Basis.Set));
        var results = new List<SetResult>();
        foreach (var (circuit, map) in _maps.Index())
        {
            var models = new Lazy<CircuitModels>(() => new CircuitModels(map, probes, _plan.PlannedAt));
            foreach (var (set, observables) in map.Outline.SetsOrAll.Index())
            {
                Cancellation.Check();
                var own = bases[(circuit, set)].ToList();
                var measurement = Measurement.In([.. own.Select(each => each.Basis.Axes)], map, observables);
                var shots = own.Sum(each => each.Runs.Sum(run => run.Counts.Shots));
                var empty = new SetResult(circuit, set, shots, Warnings: []);
                results.Add(own.Count == 0 ? OfConstants(empty, map, measurement) : Corrected());

                // One circuit whose reads cannot be corrected must not cost the others, which were paid for.
                SetResult Corrected()
                {
                    try
                    {
                        return Of(empty, map, measurement, models.Value, models.Value.Of(own));
                    }
                    catch (InvalidInputException refusal) when (map.Outline.Observables is not null)
                    {
                        var warning = WarningCode.NoValue.Saying($"Circuit {circuit} has no values. {refusal.Message}");
                        return empty with { Expectations = new Expectation?[observables.Length], Warnings = [warning] };
                    }
                }
            }
        }

        return new ExperimentResult(results, probes.Measured);
    }

    private static SetResult OfConstants(SetResult empty, CircuitMap map, Measurement measurement)
    {
        Require.That(map.Outline.Observables is not null, "The plan is damaged: a circuit has no basis.");
        return empty with { Expectations = [.. measurement.Observables.Select(ObservableResults.OfConstant)] };
    }

    private static MitigationResult DistributionOf(CircuitMap map, ReferenceModel whole)
    {
        var counts = whole.Bases[0].Unchanged.With(twirls: null);
        var input = map.Outline.Distribution!.InputOf(counts, map);
        var model = ConditionedModel.Of(whole with { Reliance = null }, input.Selection);
        var result = Estimates.Of(input, model);
        return result with
        {
            RawCounts = counts.ToDictionary(),
            Warnings = new Diagnosis(input, model, result).Warnings(calibration: null),
        };
    }

    private SetResult Of(
        SetResult empty,
        CircuitMap map,
        Measurement measurement,
        CircuitModels models,
        ReferenceModel model
    )
    {
        Warning[] ofErrors = [.. models.Warnings(model, OnSimulator)];
        if (map.Outline.Distribution is not null)
        {
            var found = DistributionOf(map, model);
            Warning[] warnings = [.. ofErrors, .. found.Warnings];
            return empty with
            {
                Distribution = found with { Shots = empty.Shots, Warnings = warnings },
                Warnings = warnings,
            };
        }

        if (map.Outline.State is not null)
        {
            var state = StateResult.Of(map, measurement.Bases, model);
            Warning[] warnings = [.. ofErrors.Union(state.Warnings)];
            return empty with { State = state with { Warnings = warnings }, Warnings = warnings };
        }

        var values = new ObservableResults(measurement, model, map.Outline.Precision);
        return empty with
        {
            Expectations = values.Expectations,
            Kept = values.Kept,
            Warnings = [.. ofErrors, .. values.Warnings],
        };
    }
}
