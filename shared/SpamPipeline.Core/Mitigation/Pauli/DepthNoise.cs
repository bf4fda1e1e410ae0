using MathNet.Numerics.LinearAlgebra;
using SpamPipeline.Core.Numerics;
using SpamPipeline.Core.Protocols.Pauli;

namespace SpamPipeline.Core.Mitigation.Pauli;

/// <summary>
/// Shaib et al.'s Q_m for some qubits: the chance of reading each outcome, for each ideal one, after so many layers.
/// </summary>
internal sealed class DepthNoise
{
    /// <summary>A parity of which less than this is left cannot be recovered.</summary>
    private const double LeastSignal = 1e-4;

    /// <summary>Keeps the inverse finite where a deviation takes a weak parity to zero or below.</summary>
    private const double LeastDivisor = LeastSignal / 100;

    private readonly List<GroupPart> _parts;
    private readonly int _width;
    private readonly int _depth;

    /// <summary>Q in full, if each input has its own SPAM factors.</summary>
    private readonly Matrix<double>? _byInput;

    private readonly Dictionary<Deviation, double[]> _parities = [];

    public DepthNoise(Calibration calibration, IReadOnlyList<int> qubits, int depth, PauliSpam spam)
    {
        _width = qubits.Count;
        _depth = depth;
        if (spam == PauliSpam.Input)
        {
            var whole = GroupCover.WithEveryInput(calibration, qubits);
            _parts = [whole];
            _byInput = MatrixByInput(whole);
        }
        else
        {
            _parts = GroupCover.Tree(calibration, qubits);
        }
    }

    public DateTimeOffset? MeasuredAt => _parts.Min(part => part.Group.MeasuredAt);

    public bool HasErrors => _parts.All(part => part.Group.Deviations.Count > 0);

    /// <summary>
    /// The variance that the groups' own errors give to a function of the averaged inverse of these values.
    /// </summary>
    public double Variance(double[] values, Func<double[], double> function)
    {
        var centre = function(InvertAveraged(values, Deviation.None));
        var variance = 0.0;
        foreach (var (index, part) in _parts.Index())
        {
            for (var direction = 0; direction < part.Group.Deviations.Count; direction++)
            {
                var moved = function(InvertAveraged(values, new Deviation(index, direction)));
                variance += Math.Pow(moved - centre, 2);
            }
        }

        return variance;
    }

    /// <summary>What an ideal outcome becomes.</summary>
    public double[] Predict(int input)
    {
        if (_byInput is not null)
            return Simplex.Project(_byInput.Column(input).ToArray());
        var patterns = Walsh.Inverse(Parities(Deviation.None));
        var outcomes = new double[patterns.Length];
        for (var pattern = 0; pattern < patterns.Length; pattern++)
            outcomes[input ^ pattern] = patterns[pattern];
        return Simplex.Project(outcomes);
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
        var matrix = transposed ? _byInput.Transpose() : _byInput;
        return matrix.Solve(Vector<double>.Build.DenseOfArray(values)).ToArray();
    }

    /// <summary>With one set of SPAM factors, Q is diagonal among the parities.</summary>
    private double[] InvertAveraged(double[] values, Deviation deviation)
    {
        var signalLeft = Parities(deviation);
        var transformed = Walsh.Forward(values);
        for (var parity = 0; parity < transformed.Length; parity++)
            transformed[parity] /= Math.Max(signalLeft[parity], LeastDivisor);
        return Walsh.Inverse(transformed);
    }

    /// <summary>What is left of each parity at this depth.</summary>
    private double[] Parities(Deviation deviation)
    {
        if (!_parities.TryGetValue(deviation, out var parities))
        {
            parities = Walsh.Forward(Field(deviation).ToDense());
            _parities[deviation] = parities;
        }

        return parities;
    }

    private GibbsField Field(Deviation deviation)
    {
        return new GibbsField(_width, _parts.Select(Clique));

        (int[] Bits, double[] Distribution) Clique(GroupPart part, int index)
        {
            var model = index == deviation.Part ? part.Group.Deviations[deviation.Direction] : part.Group.Decays;
            return (part.Bits, part.ErrorsAt(_depth, model));
        }
    }

    /// <summary>Eqs. 5 and 6, averaged over the inputs of the group's other qubits.</summary>
    private Matrix<double> MatrixByInput(GroupPart part)
    {
        var size = 1 << _width;
        var matrix = Matrix<double>.Build.Dense(size, size);
        var factorsByInput = part.Group.InputSpamFactors!;
        foreach (var (groupInput, factors) in factorsByInput.Index())
        {
            var input = Walsh.Spread(Walsh.Gather(groupInput, part.Places), part.Bits);
            var model = part.Group.Decays with { SpamFactors = factors };
            foreach (var (pattern, probability) in part.ErrorsAt(_depth, model).Index())
            {
                var outcome = input ^ Walsh.Spread(pattern, part.Bits);
                matrix[outcome, input] += probability * size / factorsByInput.Length;
            }
        }

        return matrix;
    }

    /// <summary>Which part's model is moved by a standard error, and in which of its directions.</summary>
    private readonly record struct Deviation(int Part, int Direction)
    {
        public static Deviation None => new(Part: -1, Direction: 0);
    }
}
