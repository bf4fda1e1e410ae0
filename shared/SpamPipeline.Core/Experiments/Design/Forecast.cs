using SpamPipeline.Core.Experiments.Outlines;
using SpamPipeline.Core.Mitigation.Distributions;
using SpamPipeline.Core.Mitigation.Observables;

namespace SpamPipeline.Core.Experiments.Design;

/// <summary>Works out how much each kind of circuit can make one circuit's observables scatter.</summary>
internal sealed class Forecast
{
    /// <summary>Half of a repeat probe's shots ask for 1, and tell little of δ_SP.</summary>
    private const double RepeatShotsForOne = 2;

    private readonly CircuitMap _map;
    private readonly Expected _expected;
    private readonly Dictionary<int, InnerStep> _inner;
    private readonly Dictionary<BitProduct, HashSet<int>> _cones = new(ReferenceEqualityComparer.Instance);
    private readonly int _widestCone;

    public Forecast(CircuitMap map, Measurement measurement, Expected expected)
    {
        (_map, _expected) = (map, expected);
        _inner = map.Inner.ToDictionary(step => step.Site);
        var terms = measurement.AsParities.SelectMany(Terms).ToList();
        terms.ForEach(term => _cones[term] = map.ConeOf(term.Factors.Select(factor => factor.Bit)));
        _widestCone = _cones.Values.Select(cone => cone.Count).Append(1).Max();
        var byBasis = terms.ToLookup(term => term.Basis, term => _cones[term]);
        var width = map.Qubits.Length + map.Inner.Length;
        Ladders = [.. measurement.Bases.Select((_, basis) => new VariantLadder(byBasis[basis], ErrorAt, width))];
    }

    /// <summary>One for each basis.</summary>
    public VariantLadder[] Ladders { get; }

    /// <summary>
    /// A parity's variance is at most 1 before it is divided. The terms of a sum are taken to be unrelated.
    /// </summary>
    public BasisNoise[] OfBases(BitObservable observable) =>
        [
            .. from term in Terms(observable)
            let gain = _cones[term]
                .Aggregate(Math.Abs(term.Weight), (product, site) => product / (1 - 2 * ErrorAt(site)))
            group (Gain: gain, Kept: KeptByReadout(term)) by term.Basis into basis
            select new BasisNoise(
                Ladders[basis.Key],
                OfShot: Math.Sqrt(basis.Sum(term => Math.Pow(term.Gain / term.Kept, 2))),
                OfDraw: basis.Sum(term => term.Gain)
            ),
        ];

    /// <summary>For one shot of the reference.</summary>
    public double OfReference(BitObservable observable)
    {
        double Variance(BitProduct term) => (1 - Math.Pow(ParityAtRest(term), 2)) / Math.Pow(Divisor(term), 2);
        return Math.Sqrt(Shares(observable).Sum(each => each.Share * Variance(each.Term)));
    }

    /// <summary>The least parity of the reference that it is divided by.</summary>
    public double WeakestParity(BitObservable observable)
    {
        var isNarrow = _map.Outputs.Length <= Distribution.FullWidth;
        return Terms(observable).Select(term => isNarrow ? ParityAtRest(term) : Divisor(term)).Append(1).Min();
    }

    /// <summary>The square of its largest slope by each site's error.</summary>
    public Dictionary<int, double> SquaredSlopes(BitObservable observable) =>
        Shares(observable)
            .SelectMany(each => _cones[each.Term].Select(site => (Site: site, each.Share)))
            .AggregateBy(each => each.Site, 0.0, (sum, each) => sum + 4 * each.Share)
            .ToDictionary();

    /// <summary>The variance of a site's error, from one shot of the probe that measures it.</summary>
    public double ShotVariance(int site) =>
        _inner.TryGetValue(site, out var step)
            ? (step.IsReset ? 3 : 1) * ErrorAt(site)
            : RepeatShotsForOne * ErrorAt(site);

    private static IEnumerable<BitProduct> Terms(BitObservable observable) =>
        observable.Terms.Where(term => term.Factors.Length > 0);

    /// <summary>
    /// Each term's squared weight. The terms that stand for a state all rest on the same qubits' errors, and so their
    /// weights add before they are squared.
    /// </summary>
    private IEnumerable<(BitProduct Term, double Share)> Shares(BitObservable observable) =>
        Terms(observable)
            .Select(term => (term, _map.Outline.Observables is null ? term.Weight : term.Weight * term.Weight));

    private double ErrorAt(int site) =>
        _inner.TryGetValue(site, out var step)
            ? _expected.Inner(step.Qubit, _inner.Count)
            : _expected.Preparation(site, _widestCone);

    private double Contrast(int qubit) => 1 - 2 * _expected.Readout(qubit, _map.Qubits.Length);

    private double Product(BitProduct term, Func<int, double> ofQubit) =>
        _map.FinalQubits(term.Bits).Aggregate(1.0, (product, qubit) => product * ofQubit(qubit));

    private double ParityAtRest(BitProduct term) => Product(term, Contrast);

    /// <summary>What a term is divided by. A distribution is not divided by its whole parity.</summary>
    private double Divisor(BitProduct term) => _map.Outline.Distribution is null ? ParityAtRest(term) : 1;

    /// <summary>The same without δ_SP, which the variants undo in its place.</summary>
    private double KeptByReadout(BitProduct term) =>
        _map.Outline.Distribution is null
            ? Product(term, qubit => Math.Min(1, Contrast(qubit) / (1 - 2 * ErrorAt(qubit))))
            : 1;
}
