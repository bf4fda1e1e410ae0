using System.Runtime.InteropServices;
using SpamPipeline.Core.Measurements;

namespace SpamPipeline.Core.Mitigation.Mixture;

/// <summary>A centre that a read outcome may have come from, and the scaled chance that its shot reads so.</summary>
internal readonly record struct Link(int Read, int Centre, double Chance);

/// <summary>
/// The likely sources of each read outcome. Its chances share a scale, since those of wide outcomes would underflow.
/// </summary>
internal sealed class Links
{
    /// <summary>These are kept however weak, to show what would explain the outcome without the first.</summary>
    private const int LeastLinks = 3;

    private const int MostLinks = 24;

    /// <summary>A source with a thousandth of the best one's shots is left out.</summary>
    private const double LogNegligible = -7;

    /// <summary>The background can explain anything, so no sum of chances is zero.</summary>
    private const double LeastBackground = 1e-250;

    private readonly List<Link> _links = [];
    private readonly Outcomes _reads;
    private readonly int[] _starts;
    private readonly Groups _byCentre;

    public Links(Outcomes reads, MixtureModel model)
    {
        _starts = new int[reads.Count + 1];
        _reads = reads;
        LogScales = new double[reads.Count];
        var logUniform = -reads.Width * Math.Log(2);
        var sources = new Sources(model);
        var logBackgroundShots = Math.Log(model.BackgroundShots);
        for (var read = 0; read < reads.Count; read++)
        {
            var logBackground = model.Background.LogRead(reads[read]);
            var found = sources.Of(reads[read], least: logBackground + logBackgroundShots + LogNegligible);
            var ofAnyBackground = Math.Max(logBackground, logUniform);
            var scale = found.IsEmpty ? ofAnyBackground : Math.Max(ofAnyBackground, found[0].LogShots);
            foreach (var (centre, logShots) in found)
                _links.Add(new Link(read, centre, Math.Exp(logShots - scale) / model.Centres.Weights[centre]));
            _starts[read + 1] = _links.Count;
            LogScales[read] = scale;
        }

        _byCentre = new Groups([.. _links.Select(link => link.Centre)], model.Centres.Count);
    }

    public double[] LogScales { get; }

    public Link this[int place] => _links[place];

    /// <summary>The scaled chance that a shot of the model's background, or a uniform one, gives each outcome.</summary>
    public double[] ChancesUnder(Background background) =>
        [
            .. LogScales.Select(
                (scale, read) => Math.Max(LeastBackground, Math.Exp(background.LogRead(_reads[read]) - scale))
            ),
        ];

    public ReadOnlySpan<Link> OfRead(int read) => CollectionsMarshal.AsSpan(_links)[_starts[read].._starts[read + 1]];

    public ReadOnlySpan<int> PlacesOfCentre(int centre) => _byCentre[centre];

    /// <summary>A centre, and the log of how many of its shots should read as some outcome.</summary>
    private readonly record struct Source(int Centre, double LogShots);

    private sealed class Sources
    {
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
                    least = Math.Max(
                        least,
                        Math.Min(_best[LeastLinks - 1].LogShots, _best[0].LogShots + LogNegligible)
                    );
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
}
