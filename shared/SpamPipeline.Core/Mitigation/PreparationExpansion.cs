namespace SpamPipeline.Core.Mitigation;

/// <summary>
/// Yu and Wei's preparation mitigation to any order. With F_i the flip of qubit i and c_i = δ_i / (1 − 2δ_i), the
/// error-free result is Π (1 + c_i·(1 − F_i)) applied to the raw one. Multiplied out, that has a term for each set
/// of qubits; the terms kept are those whose circuits were given. Single flips give Eqs. 36 to 38, and all 2ⁿ are exact.
/// </summary>
internal sealed class PreparationExpansion
{
    private readonly int[][] _sets;
    private readonly Dictionary<int, double> _errors;
    private readonly double[] _products;

    // For each qubit, every set that holds it, with the set that is left without it.
    private readonly Dictionary<int, List<(int Set, int Without)>> _steps = [];

    /// <summary>Circuit 0 is the raw one, and circuit k flips the qubits in <c>flipped[k - 1]</c>.</summary>
    public PreparationExpansion(IEnumerable<IReadOnlyList<int>> flipped, Func<int, double> preparationError)
    {
        _sets =
        [
            [],
            .. flipped.Select(qubits => qubits.Order().ToArray()),
        ];
        var places = new Dictionary<string, int> { [""] = 0 };
        foreach (var (index, set) in _sets.Index().Skip(1))
        {
            Require.That(
                set.Length > 0 && set.Distinct().Count() == set.Length,
                $"A flipped circuit lists the qubits [{Require.List(set)}]; list at least one, each once."
            );
            Require.That(
                places.TryAdd(string.Join(',', set), index),
                $"Two flipped circuits flip [{Require.List(set)}]; add their counts together."
            );
        }

        foreach (var (index, set) in _sets.Index())
        {
            foreach (var qubit in set)
            {
                var rest = string.Join(',', set.Where(other => other != qubit));
                Require.That(
                    places.TryGetValue(rest, out var without),
                    $"The flipped circuit for [{Require.List(set)}] also needs the one for [{rest}]; add that, or leave this one out."
                );
                _steps.TryAdd(qubit, []);
                _steps[qubit].Add((index, without));
            }
        }

        _errors = _steps.Keys.ToDictionary(qubit => qubit, preparationError);
        _products = Array.ConvertAll(_sets, set =>
            set.Aggregate(1.0, (product, qubit) => product * Coefficient(_errors[qubit]))
        );
        Weights = (double[])_products.Clone();
        foreach (var (set, without) in _steps.Values.SelectMany(steps => steps))
            (Weights[without], Weights[set]) = (Weights[without] + Weights[set], -Weights[set]);
    }

    /// <summary>What each circuit's result is multiplied by. The weights sum to 1.</summary>
    public double[] Weights { get; }

    public IEnumerable<int> Qubits => _steps.Keys;

    public static double Coefficient(double preparationError) => preparationError / (1 - 2 * preparationError);

    /// <summary>The slope of the weighted sum by each flipped qubit's δ_SP, given each circuit's value.</summary>
    public IEnumerable<(int Qubit, double Slope)> Slopes(double[] values)
    {
        var differences = (double[])values.Clone();
        foreach (var (set, without) in _steps.Values.SelectMany(steps => steps))
            differences[set] = differences[without] - differences[set];
        return _steps.Select(entry =>
            (
                entry.Key,
                entry.Value.Sum(step => _products[step.Without] * differences[step.Set])
                    / Math.Pow(1 - 2 * _errors[entry.Key], 2)
            )
        );
    }
}
