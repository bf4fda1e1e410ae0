using SpamPipeline.Core.Experiments.Outlines;
using SpamPipeline.Core.Experiments.Plans;
using SpamPipeline.Core.Mitigation.Observables;

namespace SpamPipeline.Core.Experiments.Design;

/// <summary>
/// One circuit's bases and variants for one choice of observables, which sets of parameters may share.
/// </summary>
internal sealed record Setting(CircuitMap Map, Measurement Measurement, Forecast Forecast)
{
    public int Uses { get; set; }
}

/// <summary>Decides which errors an experiment must measure, and how many circuits of each kind it runs.</summary>
internal sealed class ExperimentDesign
{
    /// <summary>What IBM's Estimator gives each basis unless it is told otherwise.</summary>
    private const long UsualShots = 4096;

    private const long UsualShotsForState = 1024;

    private const double LeastProbeShots = 512;

    /// <summary>With fewer, the fit of repeated reads sees too few errors of any kind.</summary>
    private const double LeastRepeatShots = 4096;

    /// <summary>A reference's parity should lie so many standard errors above zero.</summary>
    private const double SafeStdErrors = 12;

    /// <summary>But no reference gets more than this many times the circuit's shots for that alone.</summary>
    private const double MostReferenceRatio = 4;

    /// <summary>
    /// An earlier job's δ_SP is measured again if it alone would take more of an observable's variance.
    /// </summary>
    private const double MostShareOfEarlier = 0.75;

    private readonly Expected _expected;
    private readonly Dictionary<Probe, double> _leastShots = [];
    private readonly Dictionary<int, Probe> _repeatOf = [];

    /// <param name="maps">The circuits.</param>
    /// <param name="expected">What is known.</param>
    /// <param name="renewable">The qubits whose δ_SP is from an earlier job of the same kind.</param>
    /// <param name="readTogether">The most qubits of one repeat probe; 0 if the device cannot repeat a read.</param>
    public ExperimentDesign(IReadOnlyList<CircuitMap> maps, Expected expected, HashSet<int> renewable, int readTogether)
    {
        _expected = expected;
        Settings = [.. maps.Select(SettingsOf)];
        var distinct = Settings
            .SelectMany(ofCircuit => ofCircuit)
            .Distinct<Setting>(ReferenceEqualityComparer.Instance)
            .ToList();
        var asked = distinct
            .SelectMany(setting => setting.Measurement.AsParities.Select(each => (setting, each)))
            .ToList();
        asked.RemoveAll(pair => pair.each.Terms.All(term => term.Factors is []));
        var used = asked.Select(pair => pair.setting.Map).Distinct().ToList();

        var isTooCoarse = asked.Exists(pair =>
            OfKnown(pair.setting, pair.each, renewable.Contains) > MostShareOfEarlier * Target(pair.setting, pair.each)
        );
        var toMeasure = used.SelectMany(map => map.Starts)
            .Where(qubit => !IsKnown(qubit) || (isTooCoarse && renewable.Contains(qubit)));
        if (readTogether > 0)
            AddRepeats(toMeasure, used.SelectMany(map => map.Inner), readTogether);
        Needs = asked.ConvertAll(pair => NeedOf(pair.setting, pair.each));
        Uses = distinct
            .SelectMany(setting => setting.Forecast.Ladders.Select(ladder => (ladder, setting.Uses)))
            .ToDictionary();
    }

    /// <summary>For each circuit and each set of parameters.</summary>
    public Setting[][] Settings { get; }

    private List<Need> Needs { get; }

    private Dictionary<VariantLadder, int> Uses { get; }

    /// <summary>The probe that measures a read's or a reset's error.</summary>
    public static Probe ProbeOf(InnerStep step, CircuitMap map)
    {
        var alike = map.Inner.Where(other => other.Instruction == step.Instruction).ToList();
        var kind = alike.Exists(other => other.IsReset) ? ProbeKind.Reset : ProbeKind.Read;
        return new Probe(kind, [.. alike.Select(other => other.Qubit).Distinct().Order()], step.Instruction);
    }

    public Budget Cheapest(long mostShots) => new ShotBudget(Needs, Uses, _leastShots).Cheapest(mostShots);

    private static double ShotsOf(Setting setting, BitObservable observable)
    {
        var outline = setting.Map.Outline;
        var bases = observable.Terms.Where(term => term.Factors.Length > 0).DistinctBy(term => term.Basis).Count();
        return (double)bases * (outline.Shots ?? (outline.State is null ? UsualShots : UsualShotsForState));
    }

    /// <summary>
    /// Without a precision, it is what the circuit's own shots can reach with the probes in proportion.
    /// </summary>
    private static double Target(Setting setting, BitObservable observable)
    {
        if (setting.Map.Outline.Precision is { } precision)
            return precision * precision;
        var forecast = setting.Forecast;
        var ofSites = forecast.SquaredSlopes(observable).Sum(slope => slope.Value * forecast.ShotVariance(slope.Key));
        return AtOwnShots(setting, observable, forecast.OfReference(observable) + Math.Sqrt(ofSites));
    }

    private bool IsKnown(int qubit) => _expected.Known?.Find(qubit)?.Preparation is not null;

    /// <summary>The variance that some qubits' known δ_SP gives an observable.</summary>
    private double OfKnown(Setting setting, BitObservable observable, Func<int, bool> counts) =>
        setting
            .Forecast.SquaredSlopes(observable)
            .Where(slope => counts(slope.Key))
            .Sum(slope => slope.Value * (_expected.Known?.Find(slope.Key)?.Preparation?.Variance ?? 0));

    private Setting[] SettingsOf(CircuitMap map)
    {
        var byChoice = new Dictionary<string, Setting>();
        return Array.ConvertAll(map.Outline.SetsOrAll, observables =>
        {
            var choice = string.Join(',', observables);
            if (!byChoice.TryGetValue(choice, out var setting))
            {
                var measurement = Measurement.Of(map, observables);
                byChoice[choice] = setting = new Setting(map, measurement, new Forecast(map, measurement, _expected));
            }

            setting.Uses++;
            return setting;
        });
    }

    /// <summary>Repeated reads also show what a read does to a qubit that is used again.</summary>
    private void AddRepeats(IEnumerable<int> starts, IEnumerable<InnerStep> inner, int readTogether)
    {
        var disturbing = inner.Where(step =>
            step.LeavesQubitInUse && _expected.Known?.Find(step.Qubit)?.ReadsBy(step.Instruction) is null
        );
        var wanted = starts
            .Select(qubit => (CircuitMap.PlainRead, qubit))
            .Concat(disturbing.Select(step => (step.Instruction, step.Qubit)));
        foreach (var qubits in wanted.Distinct().GroupBy(each => each.Item1, each => each.Item2))
        {
            foreach (
                var probe in qubits
                    .Order()
                    .Chunk(readTogether)
                    .Select(own => new Probe(ProbeKind.Repeat, own, qubits.Key))
            )
            {
                _leastShots[probe] = LeastRepeatShots;
                foreach (var qubit in probe.Instruction == CircuitMap.PlainRead ? probe.Qubits : [])
                    _repeatOf[qubit] = probe;
            }
        }
    }

    private Need NeedOf(Setting setting, BitObservable observable)
    {
        var (map, _, forecast) = setting;
        var inner = map.Inner.ToDictionary(step => step.Site, step => ProbeOf(step, map));
        var variances = new Dictionary<Probe, double>();
        foreach (var (site, square) in forecast.SquaredSlopes(observable))
        {
            if ((inner.GetValueOrDefault(site) ?? _repeatOf.GetValueOrDefault(site)) is { } probe)
                variances[probe] = variances.GetValueOrDefault(probe) + square * forecast.ShotVariance(site);
        }

        var probes = variances.ToDictionary(each => each.Key, each => Math.Sqrt(each.Value));
        var reference = new Probe(ProbeKind.Reference, map.Qubits);
        probes[reference] = forecast.OfReference(observable);
        foreach (var probe in inner.Values)
            _leastShots.TryAdd(probe, LeastProbeShots);
        var forDividing = Math.Pow(SafeStdErrors / forecast.WeakestParity(observable), 2);
        var least = Math.Max(LeastProbeShots, Math.Min(forDividing, MostReferenceRatio * ShotsOf(setting, observable)));
        _leastShots[reference] = Math.Max(_leastShots.GetValueOrDefault(reference), least);

        // A δ_SP that is not measured again takes its part of a precision, and leaves at least a quarter.
        var target = Target(setting, observable);
        var ofKnown = map.Outline.Precision is null
            ? 0
            : OfKnown(setting, observable, qubit => !_repeatOf.ContainsKey(qubit));
        var variance = map.Outline.Precision is null ? AtOwnShots(setting, observable, probes.Values.Sum()) : target;
        return new Need(
            variance - Math.Min(ofKnown, MostShareOfEarlier * target),
            forecast.OfBases(observable),
            probes
        );
    }

    private static double AtOwnShots(Setting setting, BitObservable observable, double ofProbes)
    {
        var ofBases = setting.Forecast.OfBases(observable).Sum(basis => basis.OfShot);
        return ofBases * (ofBases + ofProbes) / ShotsOf(setting, observable);
    }
}
