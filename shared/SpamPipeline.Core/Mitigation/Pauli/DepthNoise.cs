using MathNet.Numerics.LinearAlgebra;
using SpamPipeline.Core.Calibrations.Results;
using SpamPipeline.Core.Numerics;
using SpamPipeline.Core.Protocols.Pauli;

namespace SpamPipeline.Core.Mitigation.Pauli;

/// <summary>Shaib et al.'s Q_m for some qubits: the chance of reading each outcome, for each ideal one, after so many layers.</summary>
internal sealed class DepthNoise
{
    /// <summary>A parity of which less than this is left cannot be recovered.</summary>
    private const double LeastSignal = 1e-4;

    private readonly List<(GroupNoise Group, int[] Bits, int[] Places)> _cliques = [];
    private readonly int _width;
    private readonly int _depth;
    private readonly Matrix<double>? _byInput;
    private readonly Dictionary<Deviation, double[]> _parities = [];

    /// <summary>Covers the qubits with measured groups that overlap like a tree: the newest and largest first, then those that touch them.</summary>
    public DepthNoise(Calibration calibration, IReadOnlyList<int> qubits, int depth, PauliSpam spam)
    {
        (_width, _depth) = (qubits.Count, depth);
        var order = qubits.ToList();
        var candidates = (calibration.Pauli ?? [])
            .Where(group => group.Qubits.Any(order.Contains))
            .Select(group =>
                (
                    Group: group,
                    Bits: group.Qubits.Select(qubit => order.IndexOf(qubit)).Where(bit => bit >= 0).ToArray(),
                    Places: group
                        .Qubits.Index()
                        .Where(entry => order.Contains(entry.Item))
                        .Select(entry => entry.Index)
                        .ToArray()
                )
            )
            .OrderByDescending(candidate => (candidate.Group.MeasuredAt, candidate.Bits.Length))
            .ToList();
        if (spam == PauliSpam.Input)
        {
            candidates =
            [
                .. candidates
                    .Where(candidate => candidate.Bits.Length == _width && candidate.Group.InputSpamFactors is not null)
                    .Take(1),
            ];
            Require.That(
                candidates.Count > 0,
                $"Input-specific SPAM needs [{Require.List(qubits)}] in one measured group of up to {CliffordCircuits.LargestWithInputs}. Name it in the sweep's groups."
            );
            _byInput = ByInput(candidates[0].Group, candidates[0].Bits, candidates[0].Places);
        }

        for (var covered = new HashSet<int>(); covered.Count < _width; )
        {
            var fitting = candidates
                .Where(candidate =>
                    !covered.IsSupersetOf(candidate.Bits)
                    && (
                        !covered.Overlaps(candidate.Bits)
                        || _cliques.Any(clique => candidate.Bits.Where(covered.Contains).All(clique.Bits.Contains))
                    )
                )
                .ToList();
            Require.That(
                fitting.Count > 0,
                $"Qubit {Require.List(qubits.Where((_, bit) => !covered.Contains(bit)))} has no pauli model. Run a sweep with the pauli protocol."
            );
            _cliques.Add(fitting.MaxBy(candidate => (candidate.Group.MeasuredAt, covered.Overlaps(candidate.Bits))));
            covered.UnionWith(_cliques[^1].Bits);
        }
    }

    public DateTimeOffset? MeasuredAt => _cliques.Min(clique => clique.Group.MeasuredAt);

    public bool HasErrors => _cliques.All(clique => clique.Group.Deviations.Count > 0);

    /// <summary>The variance that the groups' own errors give to a function of the averaged inverse of these values.</summary>
    public double Variance(double[] values, Func<double[], double> function)
    {
        var centre = function(InvertAveraged(values, Deviation.None));
        return _cliques
            .SelectMany(
                (clique, index) => clique.Group.Deviations.Select((_, direction) => new Deviation(index, direction))
            )
            .Sum(deviation => Math.Pow(function(InvertAveraged(values, deviation)) - centre, 2));
    }

    /// <summary>What an ideal outcome becomes.</summary>
    public double[] Predict(int input)
    {
        var patterns = Walsh.Inverse(Parities(Deviation.None));
        return Simplex.Project(
            _byInput?.Column(input).ToArray() ?? [.. patterns.Select((_, outcome) => patterns[outcome ^ input])]
        );
    }

    /// <summary>Q⁻¹ times a vector, or its transpose times one.</summary>
    public double[] Invert(double[] values, bool transposed = false)
    {
        Require.That(
            Parities(Deviation.None).Min() >= LeastSignal,
            $"At depth {_depth} too little of the signal is left to recover; mitigate fewer bits."
        );
        if (_byInput is null)
            return InvertAveraged(values, Deviation.None);
        Require.That(
            _byInput.ConditionNumber() < 1 / LeastSignal,
            $"At depth {_depth} too little of the signal is left to recover."
        );
        return (transposed ? _byInput.Transpose() : _byInput)
            .Solve(Vector<double>.Build.DenseOfArray(values))
            .ToArray();
    }

    /// <summary>With one set of SPAM factors, Q is diagonal among the parities.</summary>
    private double[] InvertAveraged(double[] values, Deviation deviation) =>
        Walsh.Inverse([
            .. Walsh
                .Forward(values)
                .Zip(Parities(deviation), (value, parity) => value / Math.Max(parity, LeastSignal / 100)),
        ]);

    private double[] Parities(Deviation deviation) =>
        _parities.TryGetValue(deviation, out var known)
            ? known
            : _parities[deviation] = Walsh.Forward(
                new GibbsField(
                    _width,
                    _cliques.Select(
                        (clique, index) =>
                            (
                                clique.Bits,
                                (
                                    index == deviation.Clique
                                        ? clique.Group.Deviations[deviation.Direction]
                                        : clique.Group.Decays
                                )
                                    .On(clique.Places)
                                    .At(_depth)
                            )
                    )
                ).ToDense()
            );

    /// <summary>Eqs. 5 and 6, averaged over the inputs of the group's other qubits.</summary>
    private Matrix<double> ByInput(GroupNoise group, int[] bits, int[] places)
    {
        var matrix = Matrix<double>.Build.Dense(1 << _width, 1 << _width);
        foreach (var (whole, factors) in group.InputSpamFactors!.Index())
        {
            var input = Walsh.Spread(Walsh.Gather(whole, places), bits);
            foreach (
                var (pattern, probability) in new Decays(factors, group.Decays.Eigenvalues)
                    .On(places)
                    .At(_depth)
                    .Index()
            )
            {
                matrix[input ^ Walsh.Spread(pattern, bits), input] +=
                    probability * matrix.RowCount / group.InputSpamFactors!.Length;
            }
        }

        return matrix;
    }

    private readonly record struct Deviation(int Clique, int Direction)
    {
        public static Deviation None => new(-1, 0);
    }
}
