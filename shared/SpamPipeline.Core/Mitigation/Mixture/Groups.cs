namespace SpamPipeline.Core.Mitigation.Mixture;

/// <summary>The places in a list that hold each key, in rising order.</summary>
internal sealed class Groups
{
    private readonly int[] _starts;
    private readonly int[] _places;

    public Groups(ReadOnlySpan<int> keys, int keyCount)
    {
        _starts = new int[keyCount + 1];
        foreach (var key in keys)
            _starts[key]++;
        for (var key = 1; key <= keyCount; key++)
            _starts[key] += _starts[key - 1];

        // Each entry is now its group's end, and falls to its start as the group is filled.
        _places = new int[keys.Length];
        for (var place = keys.Length - 1; place >= 0; place--)
            _places[--_starts[keys[place]]] = place;
    }

    public ReadOnlySpan<int> this[int key] => _places.AsSpan(_starts[key].._starts[key + 1]);
}
