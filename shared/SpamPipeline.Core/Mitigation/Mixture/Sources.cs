using SpamPipeline.Core.Measurements;

namespace SpamPipeline.Core.Mitigation.Mixture;

/// <summary>A centre, and the log of how many of its shots should read as some outcome.</summary>
internal readonly record struct Source(int Centre, double LogShots);

/// <summary>Finds the centres that a read outcome is likeliest to have come from.</summary>
internal sealed class Sources
{
    /// <summary>A source with a thousandth of the best one's shots is left out.</summary>
    public const double LogNegligible = -7;

    /// <summary>These are kept however weak, to show what would explain the outcome without the first.</summary>
    private const int LeastLinks = 3;

    private const int MostLinks = 24;

    private readonly Outcomes _centres;
    private readonly FlipChannel _channel;
    private readonly NearSearch _search;
    private readonly double[] _logReadRight;
    private readonly Source[] _best = new Source[MostLinks + 1];

    public Sources(MixtureModel model)
    {
        _centres = model.Centres;
        _channel = model.Channel();
        _search = new NearSearch(_centres);
        _logReadRight =
        [
            .. _centres.Weights.Select((shots, i) => Math.Log(shots) + _channel.LogUnchanged(_centres[i])),
        ];
    }

    private Sources(Sources original)
    {
        _centres = original._centres;
        _channel = original._channel;
        _search = original._search.Copy();
        _logReadRight = original._logReadRight;
    }

    /// <summary>For another thread.</summary>
    public Sources Copy() => new(this);

    /// <summary>The likeliest first. The next call overwrites them.</summary>
    public ReadOnlySpan<Source> Of(ReadOnlySpan<ulong> read, double least)
    {
        var count = 0;
        foreach (var centre in _search.Near(read))
        {
            var source = _centres[centre];
            if (_logReadRight[centre] + _channel.MostLogOdds(source, read) < least)
                continue;
            var logShots = _logReadRight[centre] + _channel.LogOdds(source, read);
            if (logShots < least)
                continue;
            Insert(new Source(centre, logShots), count);
            count = Math.Min(count + 1, MostLinks);
            if (count >= LeastLinks)
                least = Math.Max(least, Math.Min(_best[LeastLinks - 1].LogShots, _best[0].LogShots + LogNegligible));
        }

        while (count > 0 && _best[count - 1].LogShots < least)
            count--;
        return _best.AsSpan(0, count);
    }

    private void Insert(Source source, int place)
    {
        for (; place > 0 && _best[place - 1].LogShots < source.LogShots; place--)
            _best[place] = _best[place - 1];
        _best[place] = source;
    }
}
