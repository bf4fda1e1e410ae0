namespace SpamPipeline.Core.Mitigation.Variants;

/// <summary>
/// Yu and Wei's preparation mitigation to any order. With F_i the flip of qubit i and c_i = δ_i / (1 − 2δ_i), the
/// error-free result is Π (1 + c_i·(1 − F_i)) applied to the raw one. Multiplied out, that has a term for each set
/// of qubits; the terms kept are those whose circuits were given. Single flips give Eqs. 36 to 38, and all 2ⁿ are
/// exact.
/// </summary>
internal sealed class PreparationExpansion : IVariantWeights
{
    /// <summary>Keeps a useless interval finite, so that it can be written.</summary>
    private const double LargestBias = 1e300;

    private readonly FlipSet[] _sets;
    private readonly Dictionary<int, List<Step>> _stepsByQubit;

    /// <summary>Circuit 0 is the raw one, and circuit k flips the qubits in <c>flipped[k - 1]</c>.</summary>
    public PreparationExpansion(IEnumerable<IReadOnlyList<int>> flipped)
    {
        _sets = [FlipSet.None, .. flipped.Select(qubits => new FlipSet(qubits))];
        _stepsByQubit = StepsByQubit(_sets);
    }

    /// <summary>The raw circuit alone.</summary>
    public static PreparationExpansion None { get; } = new([]);

    public IEnumerable<int> Qubits => _stepsByQubit.Keys;

    private IEnumerable<Step> Steps => _stepsByQubit.Values.SelectMany(steps => steps);

    public static double Coefficient(double preparationError) => preparationError / (1 - 2 * preparationError);

    public double[] Weights(Func<int, double> error)
    {
        // Multiplies out each (1 − F_i) in turn.
        var weights = Products(error);
        foreach (var step in Steps)
        {
            weights[step.Without] += weights[step.With];
            weights[step.With] = -weights[step.With];
        }

        return weights;
    }

    public IEnumerable<(int Site, double Slope)> Slopes(double[] values, Func<int, double> error)
    {
        var products = Products(error);
        double[] differences = [.. values];
        foreach (var step in Steps)
            differences[step.With] = differences[step.Without] - differences[step.With];

        foreach (var (qubit, steps) in _stepsByQubit)
        {
            var slopeByCoefficient = steps.Sum(step => products[step.Without] * differences[step.With]);
            yield return (qubit, slopeByCoefficient / Math.Pow(1 - 2 * error(qubit), 2));
        }
    }

    public Remainder Remainder(double[] values, double range, Func<int, double> error)
    {
        double CoefficientOf(int qubit) => Coefficient(error(qubit));
        var singles = _sets.Index().Where(circuit => circuit.Item.Sites.Length == 1);
        var changes = singles.ToDictionary(
            circuit => circuit.Item.Sites[0],
            circuit => Math.Abs(values[0] - values[circuit.Index])
        );
        var ifMultiplying = BiasIfEffectsMultiply(changes, CoefficientOf);
        var ifTogether = BiasIfFlipsActTogether(changes, range, CoefficientOf);
        return new Remainder { HigherOrders = Math.Max(ifMultiplying, ifTogether) };
    }

    /// <summary>Takes the flips' effects to multiply, as they do for a parity.</summary>
    private double BiasIfEffectsMultiply(Dictionary<int, double> changes, Func<int, double> coefficient)
    {
        // A flip turns a parity's sign, and so changes it by twice its size.
        var size = changes.Values.DefaultIfEmpty().Max() / 2;
        if (size == 0)
            return 0;
        double Share(int qubit) => coefficient(qubit) * changes[qubit] / size;
        var allTerms = Qubits.Aggregate(1.0, (product, qubit) => product * (1 + Share(qubit)));
        var givenTerms = _sets.Sum(set => set.Sites.Aggregate(1.0, (product, qubit) => product * Share(qubit)));
        return Math.Clamp(size * (allTerms - givenTerms), 0, LargestBias);
    }

    /// <summary>
    /// An outcome that takes several flips to reach responds to one only in the shots where the others happened by
    /// accident. Correcting for each flip alone then removes those shots more than once.
    /// </summary>
    private double BiasIfFlipsActTogether(Dictionary<int, double> changes, double range, Func<int, double> coefficient)
    {
        double ByAccident(int qubit) => Math.Min(coefficient(qubit) * range, changes[qubit]);
        double ByGivenPartners(int qubit) =>
            _stepsByQubit[qubit]
                .Select(step => _sets[step.Without].Sites)
                .Where(others => others.Length == 1)
                .Sum(others => ByAccident(others[0]));

        var byAll = Qubits.Sum(ByAccident);
        var bias = 0.0;
        foreach (var (qubit, change) in changes)
        {
            var byMissingPartners = byAll - ByAccident(qubit) - ByGivenPartners(qubit);
            bias += coefficient(qubit) * Math.Min(change, byMissingPartners);
        }

        return bias;
    }

    private static Dictionary<FlipSet, int> CircuitsBySet(FlipSet[] sets)
    {
        var circuits = new Dictionary<FlipSet, int> { [FlipSet.None] = 0 };
        foreach (var (circuit, set) in sets.Index().Skip(1))
        {
            Require.That(
                set.Sites.Length > 0 && !set.HasRepeats,
                $"A flipped circuit lists the qubits [{Require.List(set.Sites)}]; list at least one, each once."
            );
            Require.That(
                circuits.TryAdd(set, circuit),
                $"Two flipped circuits flip [{Require.List(set.Sites)}]; add their counts together."
            );
        }

        return circuits;
    }

    private static Dictionary<int, List<Step>> StepsByQubit(FlipSet[] sets)
    {
        var circuits = CircuitsBySet(sets);
        var steps = new Dictionary<int, List<Step>>();
        foreach (var (circuit, set) in sets.Index())
        {
            foreach (var qubit in set.Sites)
            {
                var rest = set.Without(qubit);
                Require.That(
                    circuits.TryGetValue(rest, out var without),
                    $"The flipped circuit for [{Require.List(set.Sites)}] also needs the one for "
                        + $"[{string.Join(',', rest.Sites)}]; add that, or leave this one out."
                );
                steps.TryAdd(qubit, []);
                steps[qubit].Add(new Step(With: circuit, Without: without));
            }
        }

        return steps;
    }

    /// <summary>For each circuit, Π c_i over the qubits that it flips.</summary>
    private double[] Products(Func<int, double> error) =>
        Array.ConvertAll(_sets, set =>
            set.Sites.Aggregate(1.0, (product, qubit) => product * Coefficient(error(qubit)))
        );

    /// <summary>Two circuits that differ only in whether they flip one qubit.</summary>
    private readonly record struct Step(int With, int Without);
}
