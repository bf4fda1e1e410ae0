using System.Collections;
using SpamPipeline.Core.Measurements;

namespace SpamPipeline.Core.Mitigation.Distributions;

/// <summary>
/// Outcomes' weights by their keys. The outcomes stay packed until they are listed, and are indexed only when one is
/// looked up, since a wide key takes sixteen times the memory of its bits.
/// </summary>
internal sealed class KeyedValues(Outcomes outcomes, KeyStyle style) : IReadOnlyDictionary<string, double>
{
    private Dictionary<string, double>? _index;

    public Outcomes Outcomes => outcomes;

    public KeyStyle Style => style;

    public int Count => outcomes.Count;

    public IEnumerable<string> Keys => Enumerable.Range(0, Count).Select(Key);

    public IEnumerable<double> Values => outcomes.Weights.AsReadOnly();

    private Dictionary<string, double> Index => LazyInitializer.EnsureInitialized(ref _index, () => new(this));

    public double this[string key] => Index[key];

    public bool ContainsKey(string key) => Index.ContainsKey(key);

    public bool TryGetValue(string key, out double value) => Index.TryGetValue(key, out value);

    public IEnumerator<KeyValuePair<string, double>> GetEnumerator()
    {
        for (var place = 0; place < Count; place++)
            yield return new(Key(place), outcomes.Weights[place]);
    }

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    private string Key(int place) => style.Write(outcomes[place], outcomes.Width);
}
