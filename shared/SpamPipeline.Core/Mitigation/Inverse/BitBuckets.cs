namespace SpamPipeline.Core.Mitigation.Inverse;

/// <summary>An entry on its way to one bit's bucket.</summary>
internal readonly record struct BucketCopy(int Bit, int Index, double Weight);

/// <summary>Entries sorted by bit.</summary>
internal sealed class BitBuckets(int width, Scratch<PairEntry> scratch)
{
    private readonly int[] _starts = new int[width + 2];
    private PairEntry[] _entries = [];

    public Memory<PairEntry> this[int bit] => _entries.AsMemory(_starts[bit], _starts[bit + 1] - _starts[bit]);

    public bool Has(int bit) => _starts[bit + 1] > _starts[bit];

    /// <summary>Replaces the entries, by a counting sort.</summary>
    public void Fill(ReadOnlySpan<BucketCopy> copies)
    {
        if (_entries.Length < copies.Length)
            _entries = scratch.Take(Math.Max(copies.Length, 2 * _entries.Length));
        var starts = _starts;
        var entries = _entries;

        // Sizes are counted two places up, so that their running sum leaves each bucket's start one place up.
        Array.Clear(starts);
        foreach (var copy in copies)
            starts[copy.Bit + 2]++;
        for (var i = 2; i < starts.Length; i++)
            starts[i] += starts[i - 1];

        // Filling a bucket advances that number to the next bucket's start, which is what belongs in that place.
        foreach (var copy in copies)
        {
            var place = starts[copy.Bit + 1]++;
            entries[place] = new PairEntry(copy.Index, copy.Weight);
        }
    }
}
