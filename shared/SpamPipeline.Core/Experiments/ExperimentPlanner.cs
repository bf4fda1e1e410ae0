using SpamPipeline.Core.Devices;
using SpamPipeline.Core.Experiments.Design;
using SpamPipeline.Core.Experiments.Outlines;
using SpamPipeline.Core.Experiments.Plans;
using SpamPipeline.Core.Knowledge;
using SpamPipeline.Core.Numerics;
using SpamPipeline.Core.Planning;

namespace SpamPipeline.Core.Experiments;

/// <summary>Plans circuits as weighted variants, among the probes that measure the errors which those undo.</summary>
internal sealed class ExperimentPlanner(Machine machine, DateTimeOffset now, long seed)
{
    // IBM's limits on one job. Its controller's instructions are counted for the busiest qubit.
    private const double MostSeconds = 3 * 3600;
    private const double MostInstructions = 26_800_000;
    private const double InstructionsOfLayers = 130;
    private const double InstructionsForEachStep = 17;

    private const long MostShotsOfCircuit = 100_000;
    private const double UsualMicroseconds = 10;

    /// <summary>An earlier job's δ_SP is measured again after so long.</summary>
    private static readonly TimeSpan EarlierLasts = TimeSpan.FromHours(1);

    private readonly Random _random = Seeds.Stream(seed, "variants");

    /// <param name="circuits">The circuits, with what is wanted of each.</param>
    /// <param name="given">A calibration, whose δ_SP is used wherever it has one.</param>
    /// <param name="earlier">What an earlier experiment measured. It is used while fresh and fine enough.</param>
    /// <param name="maxSeconds">The most machine time to plan for.</param>
    public ExperimentPlan Plan(
        IReadOnlyList<CircuitOutline> circuits,
        KnownErrors? given,
        KnownErrors? earlier,
        double? maxSeconds
    )
    {
        machine.Check();
        Require.NoNulls(circuits, "circuits");
        Require.That(
            circuits.Count is > 0 and <= Limits.BatchCircuits,
            $"Give 1 to {Limits.BatchCircuits:N0} circuits."
        );
        var maps = circuits
            .Select((each, index) => Require.Within($"Circuit {index}", () => new CircuitMap(each)))
            .ToList();
        if (given is not null)
            RefuseDead(maps, given);
        var (calibration, renewable) = Known(maps, given, earlier);
        var expected = new Expected(calibration is null ? null : new KnownErrors(calibration), machine.ReadoutErrors);
        var readTogether = machine.RepeatedReads ? machine.MostRepeatedTogether ?? Limits.MitigatedBits : 0;
        var design = new ExperimentDesign(maps, expected, renewable, readTogether);
        var budget = design.Cheapest(Math.Min(MostShotsOfCircuit, machine.MaxShots ?? MostShotsOfCircuit));
        CheckSize(design, budget, circuits, maxSeconds);

        var writer = new VariantWriter(_random);
        var (bases, kinds) = Variants(design, budget, writer);
        var probes = budget.Probes.Keys.ToList();
        kinds.AddRange(
            probes.Select(
                (probe, index) =>
                    writer.OfProbe(probe, budget.Probes[probe]).Select(each => each with { Probe = index }).ToList()
            )
        );
        var variants = Interleaved(kinds);
        var jobs = Jobs(variants.Count, budget.Shots, circuits);
        StartWithReferences(variants, jobs, probes);
        var cost = CostOf(variants.Count, jobs.Length, budget.Shots, circuits);
        CheckSeconds(cost, maxSeconds);
        return new ExperimentPlan
        {
            Id = $"{_random.NextInt64():x16}",
            PlannedAt = now,
            Cost = cost,
            Shots = budget.Shots,
            Jobs = jobs,
            Layers = writer.Layers,
            Variants = variants,
            Circuits = maps.ConvertAll(map => new PlannedCircuit(map.Outline, [.. map.Dropped.Order()], map.OwnBits)),
            Bases = bases,
            Probes = probes,
            Calibration = calibration,
        };
    }

    private static void CheckSeconds(SweepCost cost, double? maxSeconds) =>
        Require.That(
            !(cost.Seconds > maxSeconds),
            $"The experiment would take about {cost.Seconds:G3} s of machine time for {cost.Executions:N0} shots, and "
                + $"maxSeconds is {maxSeconds}. Nothing was run. Ask for less precision or fewer shots, or allow more."
        );

    private static double MicrosecondsOf(IReadOnlyList<CircuitOutline> circuits) =>
        circuits.Max(circuit => circuit.Microseconds ?? UsualMicroseconds);

    /// <summary>A provider's figure, or the stand-in for one that was set aside, is no measurement of δ_SP.</summary>
    private static bool HasMeasuredPreparation(QubitCalibration? qubit) =>
        qubit is { HasOwnPreparation: true, PreparationReported: not true };

    /// <summary>
    /// Moves each job's narrowest reference to its front. Under relaxation, Aer 0.17 gives wrong counts for
    /// the circuits that it runs as density matrices, if a job's first is too wide for that or reads a qubit twice.
    /// </summary>
    private static void StartWithReferences(List<Variant> variants, int[] jobs, List<Probe> probes)
    {
        int Rank(int place) =>
            variants[place].Probe switch
            {
                { } probe when probes[probe].Kind == ProbeKind.Reference => probes[probe].Qubits.Length,
                null => int.MaxValue - 1,
                _ => int.MaxValue,
            };

        var first = 0;
        foreach (var size in jobs)
        {
            var narrowest = Enumerable.Range(first, size).MinBy(Rank);
            (variants[first], variants[narrowest]) = (variants[narrowest], variants[first]);
            first += size;
        }
    }

    /// <summary>Nothing can be made of a read whose qubit is known to be dead.</summary>
    private static void RefuseDead(List<CircuitMap> maps, KnownErrors given)
    {
        var read = maps.SelectMany(map =>
            map.FinalQubits(map.Outputs.Select((_, bit) => bit)).Concat(map.Inner.Select(step => step.Qubit))
        );
        foreach (var qubit in read.Intersect(given.Calibration.Qubits.Select(each => each.Qubit)))
            given.Usable(qubit);
    }

    private (Calibration? Calibration, HashSet<int> Renewable) Known(
        List<CircuitMap> maps,
        KnownErrors? given,
        KnownErrors? earlier
    )
    {
        var (qubits, renewable) = (new List<QubitCalibration>(), new HashSet<int>());
        foreach (var number in maps.SelectMany(map => map.Qubits).Distinct().Order())
        {
            var (stored, measured) = (given?.Find(number), earlier?.Find(number));
            var isFresh = HasMeasuredPreparation(measured) && now - measured!.MeasuredAt < EarlierLasts;
            if (isFresh && (!HasMeasuredPreparation(stored) || measured!.MeasuredAt > stored!.MeasuredAt))
                renewable.Add(number);
            if ((renewable.Contains(number) ? measured : stored) is { } found)
                qubits.Add(HasMeasuredPreparation(found) ? found : found.WithoutPreparation() with { SetAside = null });
        }

        return (qubits.Count == 0 ? null : new Calibration { Id = given?.Calibration.Id, Qubits = qubits }, renewable);
    }

    /// <summary>Refuses what is far too large before any of it is written.</summary>
    private void CheckSize(
        ExperimentDesign design,
        Budget budget,
        IReadOnlyList<CircuitOutline> circuits,
        double? maxSeconds
    )
    {
        var ladders = design.Settings.SelectMany(sets => sets).SelectMany(setting => setting.Forecast.Ladders);
        var count =
            ladders.Sum(ladder => budget.Bases[ladder].Circuits) + budget.Probes.Values.Sum(each => (double)each);
        if (count <= Limits.ExperimentCircuits)
            return;
        CheckSeconds(CostOf((int)Math.Min(count, int.MaxValue), jobs: 1, budget.Shots, circuits), maxSeconds);
        throw new InvalidInputException(
            FormattableString.Invariant($"The experiment would need {count:G3} circuits, and the limit is ")
                + FormattableString.Invariant(
                    $"{Limits.ExperimentCircuits:N0}. Ask for a coarser precision, or for less at once."
                )
        );
    }

    private (List<PlannedBasis> Bases, List<List<Variant>> Kinds) Variants(
        ExperimentDesign design,
        Budget budget,
        VariantWriter writer
    )
    {
        var (bases, kinds) = (new List<PlannedBasis>(), new List<List<Variant>>());
        var all =
            from circuit in design.Settings.Index()
            from set in circuit.Item.Index()
            from basis in set.Item.Measurement.Bases.Zip(set.Item.Forecast.Ladders)
            select (circuit.Index, set.Index, set.Item.Map, basis.First, basis.Second);
        foreach (var (circuit, set, map, axes, ladder) in all)
        {
            Cancellation.Check();
            var allocation = budget.Bases[ladder];
            List<Variant> Written(int[] flips, int masks, int? draw) =>
                [
                    .. writer
                        .OfCircuit(map, axes, flips, masks)
                        .Select(each => each with { Basis = bases.Count, Draw = draw }),
                ];
            kinds.AddRange(
                allocation.Certain.Select((masks, rank) => Written(ladder.SitesOf(rank), masks, draw: null))
            );
            kinds.AddRange(ladder.Draw(allocation, _random).Select((flips, draw) => Written(flips, Masks.Pair, draw)));

            int[] sites = [.. ladder.Chances.Select(each => each.Site)];
            double[] chances = [.. ladder.Chances.Select(each => each.Chance)];
            bases.Add(new PlannedBasis(circuit, set, axes, sites, chances, allocation.ChanceOfRest, allocation.Draws));
        }

        return (bases, kinds);
    }

    /// <summary>
    /// Spreads each kind of circuit evenly over the whole experiment, so that all see the same drift.
    /// </summary>
    private List<Variant> Interleaved(List<List<Variant>> kinds) =>
        [
            .. from kind in kinds
            from variant in kind.OrderBy(_ => _random.Next()).Index()
            orderby (variant.Index + _random.NextDouble()) / kind.Count
            select variant.Item,
        ];

    private int[] Jobs(int variants, long shots, IReadOnlyList<CircuitOutline> circuits)
    {
        var deepest = circuits.Max(circuit => circuit.Depth ?? circuit.Steps.Count);
        double[] limits =
        [
            machine.MaxCircuits ?? int.MaxValue,
            JobLimits.MostExecutionsAtIbm / shots,
            MostInstructions / (InstructionsOfLayers + InstructionsForEachStep * deepest),
            MostSeconds / CostOf(variants: 1, jobs: 0, shots, circuits).Seconds,
        ];
        var jobs = (int)Math.Ceiling(variants / Math.Max(1, Math.Floor(limits.Min())));
        return [.. Enumerable.Range(0, jobs).Select(job => (variants + job) / jobs)];
    }

    private SweepCost CostOf(int variants, int jobs, long shots, IReadOnlyList<CircuitOutline> circuits)
    {
        var tariff = Tariff.Usual(new Device { RepetitionDelay = machine.RepetitionDelay });
        var ofShot = (tariff.MicrosecondsPerShot + MicrosecondsOf(circuits)) / Tariff.MicrosecondsPerSecond;
        var seconds = jobs * tariff.SecondsPerJob + ofShot * shots * variants;
        return new SweepCost(jobs, variants, shots * variants, Math.Round(seconds, digits: 3)).At(machine.UsdPerSecond);
    }
}
