using System.Text.Json;
using SpamPipeline.Core.Experiments;
using SpamPipeline.Core.Experiments.Outlines;
using SpamPipeline.Core.Experiments.Plans;
using SpamPipeline.Core.Knowledge;
using SpamPipeline.Core.Measurements;

namespace SpamPipeline.Core.Requests;

/// <summary>The body of POST /experiments/plan.</summary>
internal sealed record ExperimentRequest
{
    [Most(Limits.BatchCircuits)]
    public required IReadOnlyList<CircuitOutline> Circuits { get; init; }

    /// <summary>The device whose calibration gives δ_SP, if any.</summary>
    public string? Device { get; init; }

    /// <summary>The calibration to use; by default the latest.</summary>
    public string? CalibrationId { get; init; }

    public Machine? Machine { get; init; }

    /// <summary>What an earlier experiment's result gave as measured.</summary>
    public Calibration? Earlier { get; init; }

    /// <summary>A plan that would take more machine time is refused.</summary>
    public double? MaxSeconds { get; init; }

    public long? Seed { get; init; }

    public ExperimentPlan Plan(Mitigator mitigator, DateTimeOffset now)
    {
        var given = mitigator.IsCalibrated ? mitigator.Known : null;
        var planner = new ExperimentPlanner(Machine ?? new Machine(), now, Seed ?? Random.Shared.NextInt64());
        return planner.Plan(Circuits, given, Earlier is null ? null : new KnownErrors(Earlier), MaxSeconds);
    }
}

/// <summary>The body of POST /experiments/combine.</summary>
internal sealed record CombineRequest : CountsFormat
{
    /// <summary>As it was given out.</summary>
    public required JsonElement Plan { get; init; }

    /// <summary>Those of each variant, in the plan's order.</summary>
    [Most(Limits.ExperimentCircuits)]
    public required IReadOnlyList<CountsSource> Counts { get; init; }

    /// <summary>True if a simulator ran it, for which a simulated calibration is the right one.</summary>
    public bool Simulated { get; init; }

    public ExperimentResult Run()
    {
        var plan = ExperimentPlan.Read(Plan);
        Require.NoNulls(Counts, "counts");
        Require.That(
            Counts.Count == plan.Variants.Count,
            $"There are counts of {Counts.Count} circuits, and the plan has {plan.Variants.Count} variants."
        );
        var combiner = new ExperimentCombiner(plan) { OnSimulator = Simulated };
        Counts Read(Variant variant, int index) =>
            Require.Within($"Variant {index}", () => Untwirled(Counts[index].Read(combiner.WidthOf(variant), this)));
        return combiner.Combine([.. plan.Variants.Select(Read)]);
    }

    /// <summary>A sampler's own twirling would average the errors that the repeated reads must tell apart.</summary>
    private static Counts Untwirled(Counts counts)
    {
        Twirls.RefuseMasks(counts);
        return counts;
    }
}
