using SpamPipeline.Core.Measurements;

namespace SpamPipeline.Core.Mitigation.Mixture;

/// <summary>A centre that a read outcome may have come from, and the scaled chance that its shot reads so.</summary>
internal readonly record struct Link(int Read, int Centre, double Chance);

/// <summary>
/// The likely sources of each read outcome. Its chances share a scale, since those of wide outcomes would underflow.
/// </summary>
internal sealed class Links
{
    /// <summary>The background can explain anything, so no sum of chances is zero.</summary>
    private const double LeastBackground = 1e-250;

    /// <summary>A thread takes this many outcomes at a time.</summary>
    private const int BlockReads = 4096;

    private readonly Outcomes _reads;
    private readonly MixtureModel _model;
    private readonly Link[] _links;
    private readonly int[] _starts;
    private readonly Groups _byCentre;

    public Links(Outcomes reads, MixtureModel model)
    {
        _reads = reads;
        _model = model;
        LogScales = new double[reads.Count];
        var sources = new Sources(model);
        var blocks = new List<Link>[(reads.Count + BlockReads - 1) / BlockReads];
        Parallel.For(0, blocks.Length, Cancellation.ParallelOptions, block =>
            blocks[block] = Find(block, sources.Copy())
        );
        _links = new Link[blocks.Sum(block => block.Count)];
        var filled = 0;
        foreach (var block in blocks)
        {
            block.CopyTo(_links, filled);
            filled += block.Count;
        }

        _starts = new int[reads.Count + 1];
        foreach (var link in _links)
            _starts[link.Read + 1]++;
        for (var read = 0; read < reads.Count; read++)
            _starts[read + 1] += _starts[read];
        _byCentre = new Groups(Array.ConvertAll(_links, link => link.Centre), model.Centres.Count);
    }

    public double[] LogScales { get; }

    public Link this[int place] => _links[place];

    /// <summary>The scaled chances of the outcomes under the model's background, or under a uniform one.</summary>
    public double[] ChancesUnder(Background background)
    {
        double Chance(double logScale, int read) => Math.Exp(background.LogRead(_reads[read]) - logScale);
        return [.. LogScales.Select(Chance).Select(chance => Math.Max(LeastBackground, chance))];
    }

    public ReadOnlySpan<Link> OfRead(int read) => _links.AsSpan(_starts[read].._starts[read + 1]);

    public ReadOnlySpan<int> PlacesOfCentre(int centre) => _byCentre[centre];

    /// <summary>A block's links. It also sets the block's scales.</summary>
    private List<Link> Find(int block, Sources sources)
    {
        var logUniform = -_reads.Width * Math.Log(2);
        var logNegligibleShots = Math.Log(_model.BackgroundShots) + Sources.LogNegligible;
        List<Link> links = [];
        for (var read = block * BlockReads; read < Math.Min(_reads.Count, (block + 1) * BlockReads); read++)
        {
            var logBackground = _model.Background.LogRead(_reads[read]);
            var found = sources.Of(_reads[read], least: logBackground + logNegligibleShots);
            var ofAnyBackground = Math.Max(logBackground, logUniform);
            var scale = found.IsEmpty ? ofAnyBackground : Math.Max(ofAnyBackground, found[0].LogShots);
            foreach (var (centre, logShots) in found)
                links.Add(new Link(read, centre, Math.Exp(logShots - scale) / _model.Centres.Weights[centre]));
            LogScales[read] = scale;
        }

        return links;
    }
}
