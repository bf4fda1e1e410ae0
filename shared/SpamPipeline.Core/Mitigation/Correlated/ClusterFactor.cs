using SpamPipeline.Core.Numerics;

namespace SpamPipeline.Core.Mitigation.Correlated;

/// <summary>
/// A product's letters on one cluster. What a shot contributes depends on every member's reading, even on that of one
/// whose letter is I.
/// </summary>
internal sealed class ClusterFactor
{
    private readonly double[] _trueValues;

    /// <param name="index">The cluster's place among the correction's.</param>
    /// <param name="inverse">The cluster.</param>
    /// <param name="letters">One for each measured member.</param>
    public ClusterFactor(int index, ClusterInverse inverse, char[] letters)
    {
        Index = index;
        Inverse = inverse;
        double TrueValue(int state) =>
            letters
                .Select((letter, member) => Value(letter, IndexDigits.Bit(state, member)))
                .Aggregate((a, b) => a * b);
        _trueValues = [.. Enumerable.Range(0, inverse.States).Select(TrueValue)];
        Factors = inverse.Unbiased(_trueValues);
    }

    public int Index { get; }

    public ClusterInverse Inverse { get; }

    /// <summary>What a shot contributes, for each reading.</summary>
    public double[] Factors { get; }

    public bool ChangesSign => _trueValues.Any(value => value < 0);

    /// <summary>The smallest factor among the readings whose true value is not 0.</summary>
    public double LeastSize => Factors.Where((_, read) => _trueValues[read] != 0).Min(Math.Abs);

    public void AddSlopes(ClusterSlopes slopes, ReadOnlySpan<double> slopesByFactor) =>
        Inverse.AddSlopes(slopes, _trueValues, slopesByFactor);

    private static double Value(char letter, int bit) =>
        letter switch
        {
            'I' => 1,
            'Z' => 1 - 2 * bit,
            '0' => 1 - bit,
            _ => bit,
        };
}
