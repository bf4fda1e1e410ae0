using SpamPipeline.Core.Measurements;

namespace SpamPipeline.Core.Mitigation.Twirling;

/// <summary>What each shot of one twirled circuit adds to an estimate, mask by mask.</summary>
internal sealed class ShotValues
{
    /// <summary>With fewer shots for a mask, its shot noise cannot be told from the scatter between masks.</summary>
    private const int LeastShotsForMask = 2;

    private readonly Counts _counts;
    private readonly IReadOnlyList<Twirl> _groups;
    private readonly double[][] _values;
    private double _squaredStep;

    public ShotValues(Counts counts)
    {
        _counts = counts;
        var byMask = counts.Twirls!.ByMask;
        IsByMask = byMask.Count > 1 && counts.Shots >= LeastShotsForMask * byMask.Count;
        _groups = IsByMask ? byMask : [new Twirl([], counts.Outcomes)];
        _values = [.. _groups.Select(group => new double[group.Outcomes.Count])];
    }

    public bool IsByMask { get; }

    /// <summary>How far a shot of the rarer kind lies from the others.</summary>
    public double Step => Math.Sqrt(_squaredStep);

    public void Add(Func<ReadOnlySpan<ulong>, double> valueOf, double step)
    {
        Cancellation.Check();
        _squaredStep += step * step;
        foreach (var (group, values) in _groups.Zip(_values))
        {
            for (var i = 0; i < values.Length; i++)
                values[i] += valueOf(group.Outcomes[i]);
        }
    }

    /// <summary>The variance of the mean, were the same masks run again.</summary>
    public double ShotVariance()
    {
        var squares = 0.0;
        foreach (var (group, values) in _groups.Zip(_values))
        {
            var mean = Mean(group, values);
            squares += values.Zip(group.Outcomes.Weights, (value, shots) => shots * Math.Pow(value - mean, 2)).Sum();
        }

        var degreesOfFreedom = Math.Max(1, _counts.Shots - _groups.Count);
        return Expectations.WithUnseenShots(squares, Step) / degreesOfFreedom / _counts.Shots;
    }

    /// <summary>How far each mask pulls the mean. A mask that is used again counts as another.</summary>
    public IEnumerable<((string Mask, int Use) Key, double Pull)> Pulls()
    {
        var means = _groups.Zip(_values, Mean).ToList();
        var overall = _groups.Zip(means, (group, mean) => group.Shots * mean).Sum() / _counts.Shots;
        var unbiased = Math.Sqrt(_groups.Count / (_groups.Count - 1.0));
        var uses = new Dictionary<string, int>();
        foreach (var (group, mean) in _groups.Zip(means))
        {
            var mask = string.Join(' ', group.Mask);
            uses[mask] = uses.GetValueOrDefault(mask) + 1;
            yield return ((mask, uses[mask]), unbiased * (mean - overall) * group.Shots / _counts.Shots);
        }
    }

    private static double Mean(Twirl group, double[] values) =>
        values.Zip(group.Outcomes.Weights, (value, shots) => value * shots).Sum() / group.Shots;
}
