using SpamPipeline.Core.Numerics;

namespace SpamPipeline.Core.Protocols;

/// <summary>The counts of one <see cref="GroupCircuit"/>.</summary>
internal sealed record Observation(string Setting, int Ideal, Counts Counts);

/// <summary>A group's counts, averaged over twirls, as numbers that carry their shot noise.</summary>
internal sealed class GroupCounts(IReadOnlyList<Observation> observations)
{
    private readonly ILookup<string, Observation> _bySetting = observations.ToLookup(observation =>
        observation.Setting
    );
    private readonly Dictionary<string, Pool[]> _pools = [];
    private readonly Dictionary<string, int> _firstSamples = [];
    private int _sources;

    public IEnumerable<Observation> this[string setting] => _bySetting[setting];

    /// <summary>How often a bit was misread in a setting's circuits that should have left it at the given value.</summary>
    public Uncertain Error(string setting, int bit, int ideal)
    {
        var pools = Pools(setting).Where(pool => (pool.Ideal >> bit & 1) == ideal).ToList();
        if (pools.Count == 0)
            throw new InvalidOperationException($"The counts lack the setting {setting}.");
        return pools.Aggregate((Uncertain)0, (sum, pool) => sum + pool.Mean(outcome => (outcome >> bit & 1) ^ ideal))
            / pools.Count;
    }

    /// <summary>One minus both errors of a bit.</summary>
    public Uncertain Contrast(string setting, int bit) => 1 - Error(setting, bit, 0) - Error(setting, bit, 1);

    /// <summary>The mean of a function of the outcome, over a setting's circuits with one ideal outcome.</summary>
    public Uncertain Mean(string setting, int ideal, Func<int, double> value) =>
        Pools(setting).Single(pool => pool.Ideal == ideal).Mean(value);

    /// <summary>The mean over a setting's random circuits. Their scatter holds the shot noise and the choice of circuits (Lin et al., Eq. C28).</summary>
    public Uncertain Sampled(string setting, Func<Observation, double> value)
    {
        var values = this[setting].Select(value).ToArray();
        if (_firstSamples.TryAdd(setting, _sources))
            _sources += values.Length;
        var mean = values.Average();
        return new Uncertain(
            mean,
            [
                .. new double[_firstSamples[setting]],
                .. values.Select(each => (each - mean) / Math.Sqrt(values.Length * (values.Length - 1.0))),
            ]
        );
    }

    private Pool[] Pools(string setting)
    {
        if (_pools.TryGetValue(setting, out var known))
            return known;
        return _pools[setting] = [
            .. this[setting]
                .GroupBy(observation => observation.Ideal)
                .Select(twirls =>
                {
                    var pool = new Pool(twirls.Key, [.. twirls.Select(twirl => twirl.Counts)], _sources);
                    _sources += 1 << twirls.First().Counts.Width;
                    return pool;
                }),
        ];
    }

    /// <summary>Circuits with one ideal outcome. Each counts equally, even if it lost shots, or the twirl would be incomplete.</summary>
    private sealed class Pool(int ideal, Counts[] twirls, int firstSource)
    {
        private readonly double _shots = twirls.Length * twirls.Length / twirls.Sum(twirl => 1.0 / twirl.Shots);

        private readonly double[] _frequencies = twirls
            .Select(twirl => Array.ConvertAll(twirl.Outcomes.ToDense(), count => count / twirl.Shots / twirls.Length))
            .Aggregate((sum, next) => [.. sum.Zip(next, (a, b) => a + b)]);

        public int Ideal => ideal;

        public Uncertain Mean(Func<int, double> value)
        {
            // One imaginary shot, spread over all outcomes, keeps an error that was never seen from looking certain.
            var smoothed = Array.ConvertAll(_frequencies, frequency =>
                (frequency * _shots + 1.0 / _frequencies.Length) / (_shots + 1)
            );
            var centre = smoothed.Select((frequency, outcome) => frequency * value(outcome)).Sum();
            var responses = new double[firstSource + smoothed.Length];
            for (var outcome = 0; outcome < smoothed.Length; outcome++)
                responses[firstSource + outcome] = Math.Sqrt(smoothed[outcome] / _shots) * (value(outcome) - centre);
            return new Uncertain(
                _frequencies.Select((frequency, outcome) => frequency * value(outcome)).Sum(),
                responses
            );
        }
    }
}
