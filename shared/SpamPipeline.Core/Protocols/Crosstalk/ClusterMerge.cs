using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;
using SpamPipeline.Core.Calibrations.Results;
using SpamPipeline.Core.Numerics;

namespace SpamPipeline.Core.Protocols.Crosstalk;

/// <summary>
/// Joins bits into clusters, the most strongly linked first (Maciejewski et al., 2101.02331). Two bits are linked if
/// one's error depends on the other's state, or if they are misread together, both significantly and by enough.
/// </summary>
internal sealed class ClusterMerge
{
    /// <summary>A weaker effect is not worth a cluster, whose matrix is noisier than its qubits' own errors.</summary>
    public const double LeastEffect = 0.02;

    /// <summary>How often independent qubits may give a significant link, over all pairs.</summary>
    private const double FalseAlarms = 0.01;

    /// <summary>Each of two qubits has two errors that may shift, and they may flip together in each state.</summary>
    private const int TestsOfAPair = 4 + JointFlips.States;

    /// <summary>An effect so many standard errors above the limit is found nine times in ten.</summary>
    private const double MarginToBeFound = 1.28;

    private const int PercentOfPairs = 90;

    private readonly ErrorTally _tally;
    private readonly int[] _bits;
    private readonly double _level;
    private readonly Dictionary<int, int[]> _clusterOf;
    private readonly PriorityQueue<Link, double> _strongestFirst = new();
    private readonly List<Link> _refused = [];

    /// <summary>Searches two or more bits, given from the lowest.</summary>
    public ClusterMerge(ErrorTally tally, int[] bits)
    {
        _tally = tally;
        _bits = bits;
        _level = FalseAlarms / (TestsOfAPair * Pairs().Count());
        _clusterOf = bits.ToDictionary(bit => bit, bit => new[] { bit });
        AddJointFlips();
        Array.ForEach(bits, AddShiftsOf);
        while (_strongestFirst.TryDequeue(out var link, out _))
            Follow(link);
    }

    public IEnumerable<int[]> Clusters => _clusterOf.Values.Distinct().Where(cluster => cluster.Length > 1);

    /// <summary>The bits with a link that no cluster could take in.</summary>
    public IEnumerable<int> LeftOut =>
        _refused.Where(IsOpen).SelectMany(link => new[] { link.Victim, link.Source }).Distinct();

    public int[] ClusterOf(int bit) => _clusterOf[bit];

    public IEnumerable<int[]> Pairs() =>
        _bits.SelectMany((high, place) => _bits.Take(place).Select(low => new[] { low, high }));

    /// <summary>About the smallest rise of either error that most pairs would have shown.</summary>
    public double Detectable()
    {
        var limit = -Normal.InvCDF(0, 1, _level / 2);
        double Least(StateShift? shift) =>
            shift is { } known
                ? Math.Max(LeastEffect + MarginToBeFound * known.StdError, known.RiseAt(limit + MarginToBeFound))
                : 1;
        double OfPair(int victim, int source) => ShiftsOf(victim, source).Max(Least);

        var byPair = _bits.SelectMany(victim => _bits.Except([victim]).Select(source => OfPair(victim, source)));
        return Math.Min(1, byPair.Percentile(PercentOfPairs));
    }

    private StateShift?[] ShiftsOf(int victim, int source)
    {
        Cancellation.Check();
        var mates = Array.FindAll(_clusterOf[victim], bit => bit != victim && bit != source);
        return StateShift.Of(_tally, victim, source, mates);
    }

    /// <summary>A covariance moves each of a column's four entries by itself, so the distance is twice it.</summary>
    private void AddJointFlips()
    {
        var flips = new JointFlips(_tally);
        foreach (var pair in Pairs())
        {
            for (var state = 0; state < JointFlips.States; state++)
            {
                if (flips.Covariance(pair[0], pair[1], state) is not { } covariance)
                    continue;
                var distance = 2 * Math.Abs(covariance.Value);
                if (distance > LeastEffect && 2 * Significance.Above(Math.Abs(covariance.InStdErrors)) < _level)
                    _strongestFirst.Enqueue(new Link(pair[0], pair[1], Given: null), -distance);
            }
        }
    }

    /// <summary>The qubit's own error lies midway between the two rates, so the distance is half the shift.</summary>
    private void AddShiftsOf(int victim)
    {
        var cluster = _clusterOf[victim];
        foreach (var source in _bits.Except(cluster))
        {
            foreach (var shift in ShiftsOf(victim, source).OfType<StateShift>())
            {
                var size = Math.Abs(shift.Change);
                if (size > LeastEffect && shift.Probability < _level)
                    _strongestFirst.Enqueue(new Link(victim, source, cluster), -size / 2);
            }
        }
    }

    /// <summary>Whether a link joins two clusters, and was judged given its victim's present cluster.</summary>
    private bool IsOpen(Link link)
    {
        var cluster = _clusterOf[link.Victim];
        var isCurrent = link.Given is null || link.Given == cluster;
        return isCurrent && cluster != _clusterOf[link.Source];
    }

    private void Follow(Link link)
    {
        if (!IsOpen(link))
            return;
        int[] joined = [.. _clusterOf[link.Victim], .. _clusterOf[link.Source]];
        if (joined.Length > ReadoutCluster.MostQubits || !_tally.PreparesEveryState(joined))
        {
            _refused.Add(link);
            return;
        }

        foreach (var bit in joined)
            _clusterOf[bit] = joined;
        Array.ForEach(joined, AddShiftsOf);
    }

    /// <summary>A shift is judged given the victim's cluster at the time. A joint flip is given none.</summary>
    private readonly record struct Link(int Victim, int Source, int[]? Given);
}
