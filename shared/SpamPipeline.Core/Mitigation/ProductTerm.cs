using SpamPipeline.Core.Calibrations;
using SpamPipeline.Core.Measurements;
using SpamPipeline.Core.Mitigation.Correlated;

namespace SpamPipeline.Core.Mitigation;

/// <summary>An expectation value's slopes by the two errors that are inverted at one bit.</summary>
internal record struct ErrorSlopes(double ByError0, double ByError1)
{
    public readonly bool AreZero => ByError0 == 0 && ByError1 == 0;
}

/// <summary>One product of an observable's letters, without its identities, whose factor is always 1.</summary>
internal sealed class ProductTerm
{
    private readonly double _weight;
    private readonly ReadoutMatrix[] _matrices;

    // One for each letter: the bit that it acts on, and its values.
    private readonly int[] _bits;
    private readonly TrueValues[] _values;

    // The letters on clusters, which are not among those.
    private readonly ClusterFactor[] _clusters;

    // Two for each letter: what a shot contributes if it read 0, and if it read 1. Each cluster's follow.
    private readonly double[] _factors;

    public ProductTerm(string letters, double weight, KeyStyle style, Correction correction)
    {
        var matrices = correction.Matrices;
        CheckWidth(letters, matrices.Length);
        _weight = weight;
        _matrices = matrices;

        var alone = letters.ToCharArray();
        _clusters = [.. TakeClusters(alone, style, correction.Clusters)];
        var active = alone.Index().Where(letter => letter.Item != 'I').ToList();
        _bits = [.. active.Select(letter => style.BitAt(letter.Index, letters.Length))];
        _values = [.. active.Select(letter => TrueValues.Of(letter.Item))];
        _factors = [.. new double[2 * active.Count], .. _clusters.SelectMany(cluster => cluster.Factors)];
        for (var letter = 0; letter < active.Count; letter++)
        {
            for (var read = 0; read <= 1; read++)
                _factors[FactorAt(letter, read)] = _values[letter].Unbiased(matrices[_bits[letter]], read);
        }
    }

    /// <summary>
    /// The least distance between a shot that gives the term's largest value and one that gives its smallest. A
    /// projector counts with its factor for the right reading, and a Z with the smaller of its two.
    /// </summary>
    public double Step
    {
        get
        {
            var size = Math.Abs(_weight);
            var changesSign = false;
            for (var letter = 0; letter < _bits.Length; letter++)
            {
                var ifRead0 = Math.Abs(_factors[FactorAt(letter, 0)]);
                var ifRead1 = Math.Abs(_factors[FactorAt(letter, 1)]);
                size *= _values[letter].IsProjector ? Math.Max(ifRead0, ifRead1) : Math.Min(ifRead0, ifRead1);
                changesSign |= !_values[letter].IsProjector;
            }

            foreach (var cluster in _clusters)
            {
                size *= cluster.LeastSize;
                changesSign |= cluster.ChangesSign;
            }

            if (_factors.Length == 0)
                return 0;
            return changesSign ? 2 * size : size;
        }
    }

    public static void CheckWidth(string letters, int width) =>
        Require.That(
            letters.Length == width,
            $"The observable {Require.Quote(letters)} has {letters.Length} letters, but the keys have {width} bits. "
                + $"Give a letter for each bit, or name the bits, like Z[0]."
        );

    /// <summary>Adds the term's value for each outcome, and its scaled slopes by the inverted errors.</summary>
    public void AddTo(
        double[] values,
        ErrorSlopes[] slopes,
        ClusterSlopes[] clusterSlopes,
        Outcomes outcomes,
        double scale
    )
    {
        // The slope by a factor is the sum, over the shots that use it, of the product of the factors on either side.
        var slopesByFactor = new double[_factors.Length];
        var productBefore = new double[_bits.Length + _clusters.Length];
        var chosen = new int[productBefore.Length];
        for (var i = 0; i < values.Length; i++)
        {
            Cancellation.CheckAt(i);
            var outcome = outcomes[i];
            var product = _weight;
            for (var letter = 0; letter < _bits.Length; letter++)
            {
                var factor = FactorAt(letter, Bits.Get(outcome, _bits[letter]));
                chosen[letter] = factor;
                productBefore[letter] = product;
                product *= _factors[factor];
            }

            var firstFactor = FactorAt(_bits.Length, 0);
            for (var cluster = 0; cluster < _clusters.Length; cluster++)
            {
                var factor = firstFactor + _clusters[cluster].Inverse.StateIn(outcome);
                chosen[_bits.Length + cluster] = factor;
                productBefore[_bits.Length + cluster] = product;
                product *= _factors[factor];
                firstFactor += _clusters[cluster].Factors.Length;
            }

            values[i] += product;
            var productAfter = outcomes.Weights[i] * scale;
            for (var letter = chosen.Length - 1; letter >= 0; letter--)
            {
                var factor = chosen[letter];
                slopesByFactor[factor] += productBefore[letter] * productAfter;
                productAfter *= _factors[factor];
            }
        }

        AddErrorSlopes(slopes, slopesByFactor);
        var ofClusters = slopesByFactor.AsSpan(FactorAt(_bits.Length, 0));
        foreach (var cluster in _clusters)
        {
            cluster.AddSlopes(clusterSlopes[cluster.Index], ofClusters[..cluster.Factors.Length]);
            ofClusters = ofClusters[cluster.Factors.Length..];
        }
    }

    /// <summary>Takes the letters that act on clusters, and leaves an I in the place of each.</summary>
    private static List<ClusterFactor> TakeClusters(char[] letters, KeyStyle style, ClusterInverse[] clusters)
    {
        var factors = new List<ClusterFactor>();
        foreach (var (index, cluster) in clusters.Index())
        {
            var digits = Array.ConvertAll(cluster.Bits, bit => style.BitAt(bit, letters.Length));
            var own = Array.ConvertAll(digits, digit => letters[digit]);
            if (own.Any(letter => letter != 'I'))
                factors.Add(new ClusterFactor(index, cluster, own));
            foreach (var digit in digits)
                letters[digit] = 'I';
        }

        return factors;
    }

    private static int FactorAt(int letter, int read) => 2 * letter + read;

    /// <summary>The chain rule, from the factors to the errors that they were made from.</summary>
    private void AddErrorSlopes(ErrorSlopes[] slopes, double[] slopesByFactor)
    {
        for (var letter = 0; letter < _bits.Length; letter++)
        {
            var bit = _bits[letter];
            var contrast = _matrices[bit].Contrast;
            for (var read = 0; read <= 1; read++)
            {
                var factor = _factors[FactorAt(letter, read)];
                var slope = slopesByFactor[FactorAt(letter, read)];
                slopes[bit].ByError0 += slope * (factor - _values[letter].IfOne) / contrast;
                slopes[bit].ByError1 += slope * (factor - _values[letter].IfZero) / contrast;
            }
        }
    }

    /// <summary>A letter's value when its bit is truly 0, and truly 1.</summary>
    private readonly record struct TrueValues(double IfZero, double IfOne)
    {
        public bool IsProjector => IfZero * IfOne == 0;

        public static TrueValues Of(char letter) =>
            letter switch
            {
                'Z' => new(IfZero: 1, IfOne: -1),
                '0' => new(IfZero: 1, IfOne: 0),
                _ => new(IfZero: 0, IfOne: 1),
            };

        /// <summary>What a reading must count for, if the mean over readings is to be the true value.</summary>
        public double Unbiased(ReadoutMatrix matrix, int read) =>
            IfZero * matrix.Inverse(0, read) + IfOne * matrix.Inverse(1, read);
    }
}
