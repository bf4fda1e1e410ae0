using SpamPipeline.Core.Numerics;

namespace SpamPipeline.Core.Protocols;

/// <summary>The counts of one <see cref="GroupCircuit"/>.</summary>
internal sealed record Observation(string Setting, int Ideal, Counts Counts, string? Prepared = null);

/// <summary>A group's counts, averaged over twirls, as numbers that carry their shot noise.</summary>
internal sealed class GroupCounts(IReadOnlyList<Observation> observations)
{
    private readonly ILookup<string, Observation> _bySetting = observations.ToLookup(observation =>
        observation.Setting
    );
    private readonly Dictionary<string, TwirlPool[]> _pools = [];
    private readonly Dictionary<string, int> _firstSourceOfSamples = [];

    // Each independent source of noise has a number. Values made from the same counts respond to the same sources,
    // which is what gives them their covariance.
    private int _sourceCount;

    private IReadOnlyList<Observation> Whole { get; init; } = [];

    public IEnumerable<Observation> this[string setting] => _bySetting[setting];

    public static GroupCounts Of(GroupContext group, IReadOnlyList<Observation> observations)
    {
        int[] firstRead = [.. Enumerable.Range(0, group.Qubits.Count)];
        var reads = group.Reads;
        bool IsRepeated(Observation run) => reads > 1 && run.Counts.Width == reads * firstRead.Length;
        Observation FirstRead(Observation run) =>
            IsRepeated(run) ? run with { Counts = run.Counts.Marginal(firstRead) } : run;
        return new GroupCounts([.. observations.Select(FirstRead)]) { Whole = [.. observations.Where(IsRepeated)] };
    }

    /// <summary>A setting's counts of repeated reads, whole. All else here sees only their first read.</summary>
    public IEnumerable<Observation> Repeated(string setting) => Whole.Where(run => run.Setting == setting);

    /// <summary>
    /// How often a bit was misread in a setting's circuits that should have left it at the given value.
    /// </summary>
    public Uncertain Error(string setting, int bit, int ideal)
    {
        var pools = Pools(setting).Where(pool => BitOf(pool.Ideal) == ideal).ToList();
        if (pools.Count == 0)
            throw new InvalidOperationException($"The counts lack the setting {setting}.");
        Uncertain sum = 0;
        foreach (var pool in pools)
            sum += pool.Mean(outcome => BitOf(outcome) == ideal ? 0 : 1);
        return sum / pools.Count;

        int BitOf(int outcome) => (outcome >> bit) & 1;
    }

    /// <summary>One minus both errors of a bit.</summary>
    public Uncertain Contrast(string setting, int bit) => 1 - Error(setting, bit, 0) - Error(setting, bit, 1);

    /// <summary>The mean of a function of the outcome, over a setting's circuits with one ideal outcome.</summary>
    public Uncertain Mean(string setting, int ideal, Func<int, double> value) =>
        Pools(setting).Single(pool => pool.Ideal == ideal).Mean(value);

    /// <summary>
    /// The mean over a setting's random circuits. Their scatter holds the shot noise and the choice of circuits (Lin et
    /// al., Eq. C28).
    /// </summary>
    public Uncertain Sampled(string setting, Func<Observation, double> value)
    {
        var values = this[setting].Select(value).ToArray();
        if (!_firstSourceOfSamples.TryGetValue(setting, out var firstSource))
        {
            firstSource = ReserveSources(values.Length);
            _firstSourceOfSamples[setting] = firstSource;
        }

        var mean = values.Average();
        var scale = Math.Sqrt(values.Length * (values.Length - 1.0));
        var responses = new double[firstSource + values.Length];
        for (var circuit = 0; circuit < values.Length; circuit++)
            responses[firstSource + circuit] = (values[circuit] - mean) / scale;
        return new Uncertain(mean, responses);
    }

    /// <summary>An estimate whose noise is taken to be its own, and shared with no other number.</summary>
    public Uncertain Independent(Estimate estimate)
    {
        var source = ReserveSources(1);
        var responses = new double[source + 1];
        responses[source] = estimate.StdError ?? 0;
        return new Uncertain(estimate.Value, responses);
    }

    private TwirlPool[] Pools(string setting)
    {
        if (!_pools.TryGetValue(setting, out var pools))
        {
            var byIdeal = this[setting].GroupBy(observation => observation.Ideal, observation => observation.Counts);
            pools = [.. byIdeal.Select(twirls => NewPool(twirls.Key, [.. twirls]))];
            _pools[setting] = pools;
        }

        return pools;
    }

    private TwirlPool NewPool(int ideal, Counts[] twirls)
    {
        var outcomeCount = 1 << twirls[0].Width;
        return new TwirlPool(ideal, twirls, ReserveSources(outcomeCount));
    }

    /// <summary>Numbers so many new sources of noise, and returns the first number.</summary>
    private int ReserveSources(int count)
    {
        var first = _sourceCount;
        _sourceCount += count;
        return first;
    }
}
