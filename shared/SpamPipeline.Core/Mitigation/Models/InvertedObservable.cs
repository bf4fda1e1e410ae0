using SpamPipeline.Core.Calibrations;
using SpamPipeline.Core.Mitigation.Correlated;
using SpamPipeline.Core.Mitigation.Observables;
using SpamPipeline.Core.Mitigation.Shots;
using SpamPipeline.Core.Numerics;

namespace SpamPipeline.Core.Mitigation.Models;

/// <summary>A value's slopes by the two errors that the counts saw at one bit.</summary>
internal readonly record struct BitSlopes(int Bit, double ByError0, double ByError1);

/// <summary>
/// An observable as a function of what was read, whose mean over shots is its true value. Each term has a factor for
/// each bit or cluster that it acts on.
/// </summary>
internal sealed class InvertedObservable
{
    private readonly ProductReadout _readout;
    private readonly Func<int, double> _preparation;
    private readonly Dictionary<BitFactor, OnBit> _onBits = [];
    private readonly List<OnCluster> _onClusters = [];
    private readonly Dictionary<ClusterInverse, ClusterInverse> _inverses = [];

    /// <param name="observable">The observable.</param>
    /// <param name="readout">The readout to invert.</param>
    /// <param name="preparation">Each qubit's δ_SP, which is left in the result.</param>
    public InvertedObservable(BitObservable observable, ProductReadout readout, Func<int, double> preparation)
    {
        _readout = readout;
        _preparation = preparation;
        var squaredSteps = 0.0;
        foreach (var term in observable.Terms)
        {
            var factors = term.Tallies is [] ? AddProduct(term) : AddTrellis(term);
            squaredSteps += Math.Pow(factors.Aggregate(term.Most - term.Least, (step, each) => step * each.Gain), 2);
        }

        Step = Math.Sqrt(squaredSteps);
    }

    public List<Product> Products { get; } = [];

    /// <summary>The terms that count ones.</summary>
    public List<Trellis> Trellises { get; } = [];

    /// <summary>How far a shot of the rarer kind lies from the others. The terms' steps add in quadrature.</summary>
    public double Step { get; }

    /// <summary>The chain rule from the factors' slopes, for the bits that are read alone.</summary>
    public IEnumerable<BitSlopes> SlopesByBit() =>
        _onBits.Values.GroupBy(
            factor => factor.Bits[0],
            (bit, factors) =>
                new BitSlopes(
                    bit,
                    factors.Sum(each => each.SlopeBy(error: 0)),
                    factors.Sum(each => each.SlopeBy(error: 1))
                )
        );

    /// <summary>The same for the clusters.</summary>
    public IEnumerable<(ClusterInverse Cluster, ClusterSlopes Slopes)> SlopesByCluster()
    {
        foreach (var factors in _onClusters.GroupBy(factor => factor.Inverse))
        {
            var slopes = new ClusterSlopes(factors.Key.Measured);
            foreach (var factor in factors)
                factors.Key.AddSlopes(slopes, factor.TrueValues, factor.Slopes);
            yield return (factors.Key, slopes);
        }
    }

    private Inverted[] AddProduct(BitProduct term)
    {
        var factors = FactorsOf(term.Factors);
        Products.Add(new Product(term.Weight, factors));
        return factors;
    }

    /// <summary>Each bit or cluster is a stage. They go tally by tally, so that few are open at once.</summary>
    /// <returns>A factor of each stage.</returns>
    private Inverted[] AddTrellis(BitProduct term)
    {
        var tallyOf = term.Tallies.SelectMany((tally, index) => tally.Bits.Select(bit => (bit, index))).ToDictionary();
        var letters = term.Factors.ToDictionary(letter => letter.Bit);
        Choice[] ChoicesOf(IEnumerable<int> bits)
        {
            var counted = bits.Where(tallyOf.ContainsKey).ToList();
            Choice ChoiceOf(int state)
            {
                var ones = counted.Where((_, place) => IndexDigits.IsSet(state, place)).ToList();
                BitFactor Letter(int bit) =>
                    counted.Contains(bit) ? new BitFactor(ones.Contains(bit) ? '1' : '0', bit) : letters[bit];
                var sign = int.IsOddInteger(ones.Count(letters.ContainsKey)) ? -1 : 1;
                return new Choice(FactorsOf([.. bits.Select(Letter)])[0], sign, [.. ones.Select(bit => tallyOf[bit])]);
            }

            return [.. Enumerable.Range(0, 1 << counted.Count).Select(ChoiceOf)];
        }

        var stages = term
            .Bits.OrderBy(bit => tallyOf.GetValueOrDefault(bit))
            .GroupBy(bit => _readout.ClusterOf(bit)?.Bits[0] ?? bit)
            .Select(ChoicesOf)
            .ToList();
        Trellises.Add(new Trellis(term.Weight, stages, Array.ConvertAll(term.Tallies, tally => tally.Ones)));
        return [.. stages.Select(stage => (Inverted)stage[0].Factor)];
    }

    private Inverted[] FactorsOf(BitFactor[] letters)
    {
        var factors = new List<Inverted>(letters.Length);
        factors.AddRange(letters.Where(letter => _readout.ClusterOf(letter.Bit) is null).Select(FactorOf));
        if (factors.Count < letters.Length)
        {
            var byCluster = letters.GroupBy(letter => _readout.ClusterOf(letter.Bit));
            factors.AddRange(byCluster.Where(own => own.Key is not null).Select(FactorOf));
        }

        return [.. factors];
    }

    private OnBit FactorOf(BitFactor letter)
    {
        if (_onBits.TryGetValue(letter, out var known))
            return known;
        var matrix = _readout.MatrixOf(letter.Bit, _preparation(_readout.Qubits[letter.Bit]));
        return _onBits[letter] = new OnBit(letter.Bit, [letter.ValueAt(0), letter.ValueAt(1)], matrix);
    }

    /// <summary>What a shot contributes depends on every member's reading, even on one without a letter.</summary>
    private OnCluster FactorOf(IGrouping<ClusterInverse?, BitFactor> letters)
    {
        var cluster = letters.Key!;
        if (!_inverses.TryGetValue(cluster, out var inverse))
        {
            var preparations = Array.ConvertAll(cluster.Measured.Qubits, qubit => _preparation(qubit));
            _inverses[cluster] = inverse = new ClusterInverse(cluster.Measured, cluster.Bits, preparations);
        }

        double Value(BitFactor letter, int state) => letter.ValueAt((state >> cluster.Bits.IndexOf(letter.Bit)) & 1);
        double TrueValue(int state) => letters.Aggregate(1.0, (product, letter) => product * Value(letter, state));
        _onClusters.Add(new OnCluster(inverse, [.. Enumerable.Range(0, cluster.States).Select(TrueValue)]));
        return _onClusters[^1];
    }

    private abstract class Inverted(int[] bits, double[] trueValues, double[] byReading) : Factor(bits, byReading)
    {
        /// <summary>The letters' value in each true state.</summary>
        public double[] TrueValues { get; } = trueValues;

        /// <summary>The smallest size of a right reading, among the states whose value is not 0.</summary>
        public double Gain { get; } = byReading.Where((_, read) => trueValues[read] != 0).Min(Math.Abs);
    }

    private sealed class OnBit(int bit, double[] trueValues, ReadoutMatrix matrix)
        : Inverted([bit], trueValues, [Unbiased(trueValues, matrix, read: 0), Unbiased(trueValues, matrix, read: 1)])
    {
        private readonly double _contrast = matrix.Contrast;

        /// <param name="error">0 for the error in reading 0, and 1 for the other.</param>
        public double SlopeBy(int error)
        {
            var ofOtherState = TrueValues[1 - error];
            return (Slopes[0] * (ByReading[0] - ofOtherState) + Slopes[1] * (ByReading[1] - ofOtherState)) / _contrast;
        }

        /// <summary>What a reading must count for, if the mean over readings is to be the true value.</summary>
        private static double Unbiased(double[] trueValues, ReadoutMatrix matrix, int read) =>
            trueValues[0] * matrix.Inverse(0, read) + trueValues[1] * matrix.Inverse(1, read);
    }

    private sealed class OnCluster(ClusterInverse inverse, double[] trueValues)
        : Inverted(inverse.Bits, trueValues, inverse.Unbiased(trueValues))
    {
        public ClusterInverse Inverse { get; } = inverse;
    }
}
