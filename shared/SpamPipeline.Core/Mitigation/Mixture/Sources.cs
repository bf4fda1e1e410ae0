using SpamPipeline.Core.Measurements;

namespace SpamPipeline.Core.Mitigation.Mixture;

/// <summary>A centre, and how many of its shots should read as some outcome.</summary>
internal readonly record struct Source(int Centre, double Shots);

/// <summary>Finds the centres that a reading is likeliest to have come from.</summary>
internal sealed class Sources(Outcomes centres, ShotKernel chances)
{
    /// <summary>
    /// A source is left out below this share of the background, or of the second best: that one shows what would
    /// explain the reading without the best.
    /// </summary>
    private const double NegligibleShare = 3e-3;

    private const int MostSources = 160;

    private readonly NearSearch _search = new(centres);
    private readonly double[] _readRight =
    [
        .. centres.Weights.Select((shots, i) => shots * chances.Unchanged(centres[i])),
    ];
    private readonly Source[] _best = new Source[MostSources + 1];

    /// <summary>The likeliest first. The next call overwrites them.</summary>
    /// <param name="read">The reading.</param>
    /// <param name="seen">Its shots, which decide how thorough the search is.</param>
    /// <param name="ofBackground">How many shots of the background should read so.</param>
    public ReadOnlySpan<Source> Of(ReadOnlySpan<ulong> read, double seen, double ofBackground)
    {
        var least = NegligibleShare * ofBackground;
        var count = 0;
        foreach (var centre in _search.Near(read, seen))
        {
            var shots = _readRight[centre] * chances.RatioFrom(least / _readRight[centre], centres[centre], read);
            if (shots <= least)
                continue;
            Insert(new Source(centre, shots), count);
            count = Math.Min(count + 1, MostSources);
            if (count > 1)
                least = Math.Max(least, NegligibleShare * _best[1].Shots);
        }

        while (count > 0 && _best[count - 1].Shots < least)
            count--;
        return _best.AsSpan(0, count);
    }

    private void Insert(Source source, int place)
    {
        for (; place > 0 && _best[place - 1].Shots < source.Shots; place--)
            _best[place] = _best[place - 1];
        _best[place] = source;
    }
}
