namespace SpamPipeline.Core.Mitigation;

/// <summary>
/// Yu and Wei's preparation mitigation to any order. With F_i the flip of qubit i and c_i = δ_i / (1 − 2δ_i), the
/// error-free result is Π (1 + c_i·(1 − F_i)) applied to the raw one. Multiplied out, that has a term for each set
/// of qubits; the terms kept are those whose circuits were given. Single flips give Eqs. 36 to 38, and all 2ⁿ are
/// exact.
/// </summary>
internal sealed class PreparationExpansion
{
    /// <summary>Keeps a useless interval finite, so that it can be written.</summary>
    private const double LargestBias = 1e300;

    private readonly FlipSet[] _sets;
    private readonly Dictionary<int, List<Step>> _stepsByQubit;
    private readonly Dictionary<int, double> _errors;

    // For each circuit, Π c_i over the qubits that it flips.
    private readonly double[] _products;

    /// <summary>Circuit 0 is the raw one, and circuit k flips the qubits in <c>flipped[k - 1]</c>.</summary>
    public PreparationExpansion(IEnumerable<IReadOnlyList<int>> flipped, Func<int, double> preparationError)
    {
        _sets = [FlipSet.None, .. flipped.Select(qubits => new FlipSet(qubits))];
        _stepsByQubit = StepsByQubit(_sets);
        _errors = Qubits.ToDictionary(qubit => qubit, preparationError);
        _products = Array.ConvertAll(_sets, ProductOfCoefficients);

        // Multiplies out each (1 − F_i) in turn.
        Weights = [.. _products];
        foreach (var step in Steps)
        {
            Weights[step.Without] += Weights[step.With];
            Weights[step.With] = -Weights[step.With];
        }
    }

    /// <summary>What each circuit's result is multiplied by. The weights sum to 1.</summary>
    public double[] Weights { get; }

    public IEnumerable<int> Qubits => _stepsByQubit.Keys;

    private IEnumerable<Step> Steps => _stepsByQubit.Values.SelectMany(steps => steps);

    public static double Coefficient(double preparationError) => preparationError / (1 - 2 * preparationError);

    /// <summary>The slope of the weighted sum by each flipped qubit's δ_SP, given each circuit's value.</summary>
    public IEnumerable<(int Qubit, double Slope)> Slopes(double[] values)
    {
        double[] differences = [.. values];
        foreach (var step in Steps)
            differences[step.With] = differences[step.Without] - differences[step.With];

        foreach (var (qubit, steps) in _stepsByQubit)
        {
            var slopeByCoefficient = steps.Sum(step => _products[step.Without] * differences[step.With]);
            yield return (qubit, slopeByCoefficient / Math.Pow(1 - 2 * _errors[qubit], 2));
        }
    }

    /// <summary>About the size of the terms whose circuits were not given.</summary>
    /// <param name="values">The observable's value in each circuit.</param>
    /// <param name="range">How far its largest possible value lies from its smallest.</param>
    public double HigherOrderBias(double[] values, double range)
    {
        var singles = _sets.Index().Where(circuit => circuit.Item.Qubits.Length == 1);
        var changes = singles.ToDictionary(
            circuit => circuit.Item.Qubits[0],
            circuit => Math.Abs(values[0] - values[circuit.Index])
        );
        return Math.Max(BiasIfEffectsMultiply(changes), BiasIfFlipsActTogether(changes, range));
    }

    /// <summary>Takes the flips' effects to multiply, as they do for a parity.</summary>
    private double BiasIfEffectsMultiply(Dictionary<int, double> changes)
    {
        // A flip turns a parity's sign, and so changes it by twice its size.
        var size = changes.Values.DefaultIfEmpty().Max() / 2;
        if (size == 0)
            return 0;
        double Share(int qubit) => Coefficient(_errors[qubit]) * changes[qubit] / size;
        var allTerms = Qubits.Aggregate(1.0, (product, qubit) => product * (1 + Share(qubit)));
        var givenTerms = _sets.Sum(set => set.Qubits.Aggregate(1.0, (product, qubit) => product * Share(qubit)));
        return Math.Clamp(size * (allTerms - givenTerms), 0, LargestBias);
    }

    /// <summary>
    /// An outcome that takes several flips to reach responds to one only in the shots where the others happened by
    /// accident. Correcting for each flip alone then removes those shots more than once.
    /// </summary>
    private double BiasIfFlipsActTogether(Dictionary<int, double> changes, double range)
    {
        double ByAccident(int qubit) => Math.Min(Coefficient(_errors[qubit]) * range, changes[qubit]);
        double ByGivenPartners(int qubit) =>
            _stepsByQubit[qubit]
                .Select(step => _sets[step.Without].Qubits)
                .Where(others => others.Length == 1)
                .Sum(others => ByAccident(others[0]));

        var byAll = Qubits.Sum(ByAccident);
        var bias = 0.0;
        foreach (var (qubit, change) in changes)
        {
            var byMissingPartners = byAll - ByAccident(qubit) - ByGivenPartners(qubit);
            bias += Coefficient(_errors[qubit]) * Math.Min(change, byMissingPartners);
        }

        return bias;
    }

    private static Dictionary<FlipSet, int> CircuitsBySet(FlipSet[] sets)
    {
        var circuits = new Dictionary<FlipSet, int> { [FlipSet.None] = 0 };
        foreach (var (circuit, set) in sets.Index().Skip(1))
        {
            Require.That(
                set.Qubits.Length > 0 && !set.HasRepeats,
                $"A flipped circuit lists the qubits [{Require.List(set.Qubits)}]; list at least one, each once."
            );
            Require.That(
                circuits.TryAdd(set, circuit),
                $"Two flipped circuits flip [{Require.List(set.Qubits)}]; add their counts together."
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
            foreach (var qubit in set.Qubits)
            {
                var rest = set.Without(qubit);
                Require.That(
                    circuits.TryGetValue(rest, out var without),
                    $"The flipped circuit for [{Require.List(set.Qubits)}] also needs the one for "
                        + $"[{string.Join(',', rest.Qubits)}]; add that, or leave this one out."
                );
                steps.TryAdd(qubit, []);
                steps[qubit].Add(new Step(With: circuit, Without: without));
            }
        }

        return steps;
    }

    private double ProductOfCoefficients(FlipSet set) =>
        set.Qubits.Aggregate(1.0, (product, qubit) => product * Coefficient(_errors[qubit]));

    /// <summary>Two circuits that differ only in whether they flip one qubit.</summary>
    private readonly record struct Step(int With, int Without);
}
