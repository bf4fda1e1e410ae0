using SpamPipeline.Core.Mitigation.Observables;
using SpamPipeline.Core.Tomography;

namespace SpamPipeline.Core.Experiments.Outlines;

/// <summary>What is wanted of one circuit with one set of parameters, as terms on its outputs in some bases.</summary>
/// <param name="Bases">Each has an X, Y or Z for each of the circuit's qubits, in their order.</param>
/// <param name="Observables">The sums to estimate. For a distribution or a state, one that stands for it.</param>
/// <param name="Selection">The conditions in each basis.</param>
internal sealed record Measurement(
    IReadOnlyList<string> Bases,
    IReadOnlyList<BitObservable> Observables,
    Selection Selection
)
{
    /// <summary>
    /// To plan by, each sum as parities that also hold the selection's bits, with the share it is divided by.
    /// </summary>
    public IReadOnlyList<BitObservable> AsParities { get; } =
    [.. Observables.Select(each => WithSelected(each, Selection.Bits))];

    /// <summary>Chooses the bases.</summary>
    public static Measurement Of(CircuitMap map, int[] observables)
    {
        string Written(Dictionary<int, char> axes) =>
            string.Concat(map.Qubits.Select(qubit => axes.GetValueOrDefault(qubit, 'Z')));
        var bases = map.Outline switch
        {
            { State.Qubits: var qubits } => StateTomography
                .Bases(qubits, BitOrder.Left)
                .Select(each => qubits.Zip(each.Basis).ToDictionary()),
            { Distribution: not null } =>
            [
                [],
            ],
            _ => BasesOf([.. observables.SelectMany(index => map.Observables[index])], map),
        };
        return In([.. bases.Select(Written).Distinct()], map, observables);
    }

    /// <summary>Puts each term into the first of some bases that measures it.</summary>
    public static Measurement In(IReadOnlyList<string> bases, CircuitMap map, int[] observables)
    {
        var places = map.Qubits.Index().ToDictionary(each => each.Item, each => each.Index);
        var selection = new Selection([
            .. bases.Select(axes => TalliesIn(qubit => axes[places[qubit]], map)).DefaultIfEmpty([]),
        ]);
        if (map.Outline.Observables is null)
        {
            BitFactor[] all = [.. map.Outputs.Select((_, bit) => new BitFactor('Z', bit))];
            var inEach = bases.Select((_, basis) => new BitProduct(1.0 / bases.Count, all) { Basis = basis });
            return new Measurement(bases, [new BitObservable("the distribution", [.. inEach])], selection);
        }

        var bits = map
            .Outputs.Index()
            .Where(each => each.Item.IsFinal)
            .ToDictionary(each => each.Item.Qubit!.Value, each => each.Index);
        BitProduct Placed(PauliTerm term)
        {
            var needed = WithSelected(term, map).Factors;
            bool Measures(string basis) => Array.TrueForAll(needed, each => basis[places[each.Qubit]] == each.Axis);
            var basis = bases.TakeWhile(each => !Measures(each)).Count();
            Require.That(basis < bases.Count || term.Factors is [], "The plan has no basis for one of its terms.");
            return new(term.Weight, [.. term.Factors.Select(each => new BitFactor('Z', bits[each.Qubit]))])
            {
                Basis = basis,
            };
        }

        BitObservable Sum(int index) => new($"observable {index}", Array.ConvertAll(map.Observables[index], Placed));
        return new Measurement(bases, Array.ConvertAll(observables, Sum), selection);
    }

    /// <summary>
    /// The share that is kept comes first, so that the first basis reads all the selected qubits in Z.
    /// </summary>
    private static List<Dictionary<int, char>> BasesOf(List<PauliTerm> terms, CircuitMap map)
    {
        terms.RemoveAll(term => term.Factors is []);
        var kept = new PauliTerm(double.PositiveInfinity, []);
        return terms is [] ? [] : PauliSum.Bases(terms.Append(kept).Select(term => WithSelected(term, map)));
    }

    /// <summary>A selected qubit that the term does not turn must be read in Z.</summary>
    private static PauliTerm WithSelected(PauliTerm term, CircuitMap map)
    {
        var inZ = map.FinalQubits(map.Selection.Bits).Select(qubit => (Qubit: qubit, Axis: 'Z'));
        return term with { Factors = [.. term.Factors.UnionBy(inZ, factor => factor.Qubit)] };
    }

    private static BitObservable WithSelected(BitObservable observable, int[] bits)
    {
        var terms = observable.Terms.Where(term => term.Factors is not []).ToList();
        if (bits is [] || terms is [])
            return observable;
        var inZ = Array.ConvertAll(bits, bit => new BitFactor('Z', bit));
        var kept = new BitProduct(terms.Max(term => Math.Abs(term.Weight)) / 2, []);
        return observable with
        {
            Terms = [.. terms.Append(kept).Select(term => term with { Factors = [.. term.Factors.Union(inZ)] })],
        };
    }

    /// <summary>Half of the qubits that a basis turns are ones, wherever its terms are not zero.</summary>
    private static Tally[] TalliesIn(Func<int, char> axisOf, CircuitMap map) =>
        Array.ConvertAll(map.Selection.Tallies, tally =>
        {
            var turned = Array.FindAll(tally.Bits, bit =>
                map.Outputs[bit] is { IsFinal: true } own && axisOf(own.Qubit!.Value) != 'Z'
            );
            return tally.Without(turned, turned.Length / 2);
        });
}
