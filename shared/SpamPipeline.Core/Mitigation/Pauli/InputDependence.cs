using MathNet.Numerics.LinearAlgebra;
using SpamPipeline.Core.Calibrations.Results;
using SpamPipeline.Core.Numerics;

namespace SpamPipeline.Core.Mitigation.Pauli;

/// <summary>
/// What each input's own SPAM factors (Shaib et al., Eqs. 5 and 6) add to the averaged model, such as crosstalk. The
/// readout's offsets are taken out of them, because the factors decay with depth and offsets do not. Tables here have a
/// row for each input and a column for each parity.
/// </summary>
internal sealed class InputDependence
{
    /// <summary>Keeps a parity that has decayed to nothing at every depth from giving 0/0.</summary>
    private const double TinyDenominator = 1e-300;

    private readonly Decays _model;
    private readonly int _size;
    private readonly int[] _depths;

    /// <summary>What the layers alone leave of each parity, at the depth to mitigate.</summary>
    private readonly double[] _decayed;

    /// <summary>For each fitted depth, how much a parity's value there counts in its SPAM factor.</summary>
    private readonly double[][] _weights;

    /// <summary>The independent shots behind one input at one depth; null if the group does not say.</summary>
    private readonly double? _effectiveShots;

    /// <summary>For each bit, how the explained factors grow with its offset.</summary>
    private readonly Matrix<double>[] _offsetSlopes;

    /// <summary>For each fitted depth and each input, the distribution of error patterns.</summary>
    private readonly double[][][] _patterns;

    /// <param name="part">A part that holds every bit of the circuit.</param>
    /// <param name="depth">The depth to mitigate.</param>
    public InputDependence(GroupPart part, int depth)
    {
        var sampling = part.Group.InputSampling;
        _model = part.Group.Decays.On(part.Places);
        _size = 1 << part.Places.Length;
        _depths = sampling?.Depths ?? [depth];
        _decayed = Decayed(depth);
        _weights = LeastSquaresWeights();
        var pooledInputs = part.Group.InputSpamFactors!.Length / _size;
        _effectiveShots = sampling?.Shots * pooledInputs / sampling?.Dispersion;

        var factors = Factors(part);
        double[] offsets = [.. part.Bits.Select(bit => factors.Column(1 << bit) * OffsetWeights(bit))];
        var explained = Explained(offsets);
        Matrix = AsOutcomes(Centred(factors - explained));

        // The explained factors are linear in each offset, so a step of any size gives the slope.
        _offsetSlopes = [.. part.Bits.Select(bit => Explained(RaisedByOne(offsets, bit)) - explained)];
        _patterns = [.. _depths.Select(each => Patterns(each, offsets).Select(Simplex.Project).ToArray())];
    }

    /// <summary>What to add to the averaged Q.</summary>
    public Matrix<double> Matrix { get; }

    public bool HasErrors => _effectiveShots is not null;

    /// <summary>About how much one shot of the sweep counts in its input's factors; 0 if that is unknown.</summary>
    public double ShotShare => 1 / (_effectiveShots * _depths.Length) ?? 0;

    /// <summary>The variance that the factors' noise gives to an expectation value, by the delta method.</summary>
    /// <param name="perShot">What a shot with each outcome counts for.</param>
    /// <param name="ideal">The mitigated distribution.</param>
    public double Variance(double[] perShot, double[] ideal)
    {
        if (_effectiveShots is not { } shots)
            return 0;
        var slopes = SlopesByFactor(perShot, ideal);
        var variance = 0.0;
        foreach (var (weights, patternsByInput) in _weights.Zip(_patterns))
        {
            foreach (var (input, patterns) in patternsByInput.Index())
            {
                var effects = Walsh.Forward([.. weights.Select((weight, parity) => weight * slopes[input, parity])]);
                var mean = patterns.Zip(effects, (share, effect) => share * effect).Sum();
                variance += patterns.Zip(effects, (share, effect) => share * Math.Pow(effect - mean, 2)).Sum();
            }
        }

        return variance / shots;
    }

    private static int Sign(int input, int parity) => int.PopCount(input & parity) % 2 == 0 ? 1 : -1;

    private static double[] RaisedByOne(double[] offsets, int bit)
    {
        double[] raised = [.. offsets];
        raised[bit] += 1;
        return raised;
    }

    /// <summary>A factor acts by itself, through the mean over inputs, and through the offsets read from it.</summary>
    private Matrix<double> SlopesByFactor(double[] perShot, double[] ideal)
    {
        var byParity = Walsh.Inverse(perShot);
        var direct = Centred(
            Table((input, parity) => ideal[input] * Sign(input, parity) * byParity[parity] * _decayed[parity])
        );
        var slopes = direct.Clone();
        foreach (var (bit, offsetSlopes) in _offsetSlopes.Index())
        {
            var byOffset = direct.PointwiseMultiply(offsetSlopes).RowSums().Sum();
            slopes.SetColumn(1 << bit, direct.Column(1 << bit) - byOffset * OffsetWeights(bit));
        }

        return slopes;
    }

    /// <summary>The stored factors, averaged over the inputs of the group's other qubits.</summary>
    private Matrix<double> Factors(GroupPart part)
    {
        var stored = part.Group.InputSpamFactors!;
        var byInput = stored.Index().ToLookup(row => Walsh.Gather(row.Index, part.Places), row => row.Item);
        return Table((input, parity) => byInput[input].Average(row => row[Walsh.Spread(parity, part.Places)]));
    }

    private double[] Decayed(int depth) => [.. _model.Eigenvalues.Select(eigenvalue => Math.Pow(eigenvalue, depth))];

    private double[][] LeastSquaresWeights()
    {
        var curves = Array.ConvertAll(_depths, Decayed);
        double Norm(int parity) => TinyDenominator + curves.Sum(curve => curve[parity] * curve[parity]);
        return Array.ConvertAll(curves, curve => curve.Select((value, parity) => value / Norm(parity)).ToArray());
    }

    /// <summary>How much each input's factor for a bit counts in the offset that the bit had then.</summary>
    private Vector<double> OffsetWeights(int bit)
    {
        var parity = 1 << bit;
        var factorOfUnitOffset = Math.Max(1, _weights.Sum(weights => weights[parity]));
        return Vector<double>.Build.Dense(_size, input => Sign(input, parity) / factorOfUnitOffset / _size);
    }

    /// <summary>The factors that the fit would find if the averaged model and these offsets were all.</summary>
    private Matrix<double> Explained(double[] offsets)
    {
        var explained = Matrix<double>.Build.Dense(_size, _size);
        foreach (var (depth, weights) in _depths.Zip(_weights))
        {
            double[][] parities = [.. Patterns(depth, offsets).Select(Walsh.Forward)];
            explained += Table((input, parity) => weights[parity] * parities[input][parity]);
        }

        return explained;
    }

    private IEnumerable<double[]> Patterns(int depth, double[] offsets)
    {
        var channel = new AveragedChannel(_model.ParitiesAt(depth), offsets);
        for (var input = 0; input < _size; input++)
        {
            var outcomes = channel.Column(input);
            var patterns = new double[_size];
            for (var pattern = 0; pattern < _size; pattern++)
                patterns[pattern] = outcomes[input ^ pattern];
            yield return patterns;
        }
    }

    /// <summary>Takes out each parity's mean over the inputs, which is the averaged model's to give.</summary>
    private Matrix<double> Centred(Matrix<double> table)
    {
        var means = table.ColumnSums() / _size;
        return Table((input, parity) => table[input, parity] - means[parity]);
    }

    private Matrix<double> AsOutcomes(Matrix<double> factors)
    {
        double[] PatternsOf(double[] row) => Walsh.Inverse([.. row.Zip(_decayed, (factor, left) => factor * left)]);
        var patterns = Array.ConvertAll(factors.ToRowArrays(), PatternsOf);
        return Matrix<double>.Build.Dense(_size, _size, (outcome, input) => patterns[input][outcome ^ input]);
    }

    private Matrix<double> Table(Func<int, int, double> entry) => Matrix<double>.Build.Dense(_size, _size, entry);
}
