using System.Numerics.Tensors;
using SpamPipeline.Core.Numerics;

namespace SpamPipeline.Core.Tomography;

/// <summary>
/// The most likely state. It is written as T·T† over its trace, so every T is physical and the search needs no
/// constraints. T starts with eigenvectors for columns, so that each column's length tells its curvature.
/// </summary>
internal sealed class MaximumLikelihood
{
    private const int MostSteps = 3000;

    /// <summary>It stops when this many steps together gain too little.</summary>
    private const int StepsJudged = 5;

    /// <summary>In log-likelihood, for each coordinate of the state. Shot noise is worth a half for each.</summary>
    private const double LeastGain = 1e-6;

    /// <summary>A smaller change of the loss is rounding.</summary>
    private const double LossRounding = 1e-15;

    /// <summary>Keeps a logarithm and a quotient finite.</summary>
    private const double LeastProbability = 1e-15;

    /// <summary>Found by trial. Anything from 3 to 30 takes about as many steps.</summary>
    private const double StiffnessWeight = 5;

    /// <summary>This many probabilities stay in the cache between passes.</summary>
    private const int ChunkLength = 1024;

    private readonly ProductMeasurement _measurement;
    private readonly double[] _frequencies;
    private readonly double _shots;
    private readonly int _size;
    private readonly StateRoot _root;
    private readonly double[] _coordinates;
    private readonly double[] _ratios;
    private readonly double[] _logarithms = new double[ChunkLength];

    private MaximumLikelihood(ProductMeasurement measurement, double[] counts, int qubits)
    {
        _measurement = measurement;
        _shots = TensorPrimitives.Sum<double>(counts);
        _frequencies = Array.ConvertAll(counts, count => count / _shots);
        _size = 1 << qubits;
        _root = new StateRoot(_size);
        _coordinates = new double[_size * _size];
        _ratios = new double[counts.Length];
    }

    /// <summary>Returns the state's Pauli coordinates.</summary>
    /// <param name="measurement">From coordinates to probabilities.</param>
    /// <param name="counts">The counts, in the order of the probabilities.</param>
    /// <param name="guess">Coordinates to start near. They need not be physical.</param>
    /// <param name="report">Is told roughly what share of the search is done.</param>
    public static double[] State(
        ProductMeasurement measurement,
        double[] counts,
        double[] guess,
        Action<double>? report = null
    ) => new MaximumLikelihood(measurement, counts, PauliIndex.Qubits(guess.Length)).Search(guess, report);

    private double[] Search(double[] guess, Action<double>? report)
    {
        var leastGain = Math.Max(LossRounding, LeastGain * _coordinates.Length / _shots);
        var search = new QuasiNewton(Evaluate, Start(guess));
        var scales = new double[search.Point.Length];
        List<double> losses = [search.Loss];
        var done = 0.0;
        while (losses.Count <= MostSteps)
        {
            GuessScales(search, scales);
            if (!search.Step(scales))
                break;
            losses.Add(search.Loss);
            if (losses.Count <= StepsJudged)
                continue;
            var gain = losses[^(StepsJudged + 1)] - search.Loss;
            if (gain < leastGain)
                break;

            // The gains shrink about geometrically.
            var firstGain = losses[0] - losses[StepsJudged];
            done = Math.Max(done, Math.Log(firstGain / gain) / Math.Log(firstGain / leastGain));
            report?.Invoke(done);
        }

        _root.Square(search.Point, 1 / TensorPrimitives.SumOfSquares<double>(search.Point), _coordinates);
        return _coordinates;
    }

    /// <summary>The nearest state, with a little in every column, since a column of zeros would never grow.</summary>
    private double[] Start(double[] guess)
    {
        var (values, vectors) = Hermitian.Eigenpairs(Hermitian.FromPauli(guess));
        var floor = 1 / Math.Sqrt(_shots * _size);
        var lengths = Simplex.Project(values).Select(value => Math.Sqrt((value + floor) / (1 + _size * floor)));
        return StateRoot.Of(lengths.Select((length, column) => (vectors.Column(column) * length).ToArray()));
    }

    /// <summary>
    /// The curvature along a column is about its eigenvalue plus the size of 1 − R, which is what holds the empty
    /// columns at zero.
    /// </summary>
    private void GuessScales(QuasiNewton search, double[] scales)
    {
        var length = 2 * _size;
        var eigenvalues = new double[_size];
        var stiffness = 0.0;
        for (var column = 0; column < _size; column++)
        {
            var entries = search.Point.AsSpan(column * length, length);
            eigenvalues[column] = TensorPrimitives.SumOfSquares<double>(entries) + LeastProbability;
            var pull = TensorPrimitives.SumOfSquares(search.Gradient.Slice(column * length, length));
            stiffness += Math.Sqrt(pull / eigenvalues[column]) / _size;
        }

        for (var column = 0; column < _size; column++)
            scales.AsSpan(column * length, length).Fill(1 / (eigenvalues[column] + StiffnessWeight * stiffness));
    }

    /// <summary>
    /// The loss is minus the log-likelihood per shot. With R = Σ (frequency / probability) · effect, its gradient is
    /// 2·(1 − R)·T over the trace.
    /// </summary>
    private double Evaluate(double[] root, double[] gradient)
    {
        Cancellation.Check();
        var trace = TensorPrimitives.SumOfSquares<double>(root);
        _root.Square(root, 1 / trace, _coordinates);
        _measurement.Apply(_coordinates, _ratios);
        var loss = TurnProbabilitiesToRatios();
        _measurement.ApplyTransposed(_ratios, _coordinates);
        _root.Multiply(_coordinates, root, gradient);
        TensorPrimitives.Subtract<double>(root, gradient, gradient);
        TensorPrimitives.Multiply<double>(gradient, 2 / trace, gradient);
        return loss;
    }

    /// <summary>Returns the loss.</summary>
    private double TurnProbabilitiesToRatios()
    {
        var loss = 0.0;
        for (var start = 0; start < _ratios.Length; start += ChunkLength)
        {
            var length = Math.Min(ChunkLength, _ratios.Length - start);
            var probabilities = _ratios.AsSpan(start, length);
            var frequencies = _frequencies.AsSpan(start, length);
            var logarithms = _logarithms.AsSpan(0, length);
            TensorPrimitives.Max<double>(probabilities, LeastProbability, probabilities);
            TensorPrimitives.Log<double>(probabilities, logarithms);
            loss -= TensorPrimitives.Dot<double>(frequencies, logarithms);
            TensorPrimitives.Divide<double>(frequencies, probabilities, probabilities);
        }

        return loss;
    }
}
