using System.Runtime.InteropServices;
using SpamPipeline.Core.Measurements;

namespace SpamPipeline.Core.Mitigation.Mixture;

/// <summary>A centre that a reading may have come from, and the chance that its shot reads so.</summary>
internal readonly record struct Link(int Read, int Centre, double Chance);

/// <summary>Shares out the shots among some centres and the background, by expectation maximization.</summary>
internal sealed class Attribution
{
    private const int MostSteps = 25;

    /// <summary>The steps end when one moves the sources by less, in the mean square and in standard errors.</summary>
    private const double SettledMove = 0.01;

    /// <summary>A background with no shots could never gain any.</summary>
    private const double LeastBackgroundShots = 0.1;

    private readonly List<Link> _links;
    private readonly int[] _starts;
    private readonly Groups _byCentre;

    /// <param name="model">The readings and their errors.</param>
    /// <param name="centres">With a first guess of their shots, heaviest first.</param>
    /// <param name="backgroundShots">The same for the background.</param>
    public Attribution(MixtureModel model, Outcomes centres, double backgroundShots)
    {
        Model = model;
        Centres = centres with { Weights = [.. centres.Weights] };
        BackgroundShots = backgroundShots;
        _links = new List<Link>(centres.Count == 0 ? 0 : Reads.Count);
        _starts = new int[Reads.Count + 1];
        var sources = new Sources(centres, model.Misreads.Chances);
        for (var read = 0; read < Reads.Count && centres.Count > 0; read++)
        {
            var ofBackground = backgroundShots * model.OfBackground[read];
            foreach (var (centre, shots) in sources.Of(Reads[read], Reads.Weights[read], ofBackground))
                _links.Add(new Link(read, centre, shots / centres.Weights[centre]));
            _starts[read + 1] = _links.Count;
        }

        _byCentre = new Groups(CollectionsMarshal.AsSpan(_links.ConvertAll(link => link.Centre)), centres.Count);
    }

    public MixtureModel Model { get; }

    public Outcomes Reads => Model.Reads;

    /// <summary>With their present shots. A centre is removed by setting its own to zero.</summary>
    public Outcomes Centres { get; }

    public double[] Shots => Centres.Weights;

    public double BackgroundShots { get; private set; }

    public ReadOnlySpan<Link> Links => CollectionsMarshal.AsSpan(_links);

    /// <summary>The likeliest first, by the first guess.</summary>
    public ReadOnlySpan<Link> LinksOfRead(int read) => Links[_starts[read].._starts[read + 1]];

    /// <summary>The places of a centre's among <see cref="Links"/>.</summary>
    public ReadOnlySpan<int> LinksOfCentre(int centre) => _byCentre[centre];

    public void Settle()
    {
        for (var step = 0; step < MostSteps; step++)
        {
            Cancellation.Check();
            if (Step() < SettledMove)
                return;
        }
    }

    /// <summary>How many shots should give a reading, apart from those of one centre if it is named.</summary>
    public double Expected(int read, int without = -1)
    {
        var sum = BackgroundShots * Model.OfBackground[read];
        foreach (var link in LinksOfRead(read))
        {
            if (link.Centre != without)
                sum += Shots[link.Centre] * link.Chance;
        }

        return sum;
    }

    /// <summary>How many of a reading's shots came from a centre.</summary>
    public double ShotsOn(Link link) =>
        Reads.Weights[link.Read] * (Shots[link.Centre] * link.Chance / Expected(link.Read));

    public double BackgroundShare(int read) => BackgroundShots * Model.OfBackground[read] / Expected(read);

    /// <summary>Whether a centre adds so much to the log-likelihood, with counts taken as Poisson.</summary>
    public bool Gains(int centre, double least)
    {
        var gain = -Shots[centre];
        foreach (var place in LinksOfCentre(centre))
        {
            var link = Links[place];
            var rise = Shots[centre] * link.Chance / Expected(link.Read, without: centre);
            gain += Reads.Weights[link.Read] * Math.Log(1 + rise);
            if (gain > least)
                return true;
        }

        return false;
    }

    /// <summary>
    /// Returns how far it moved the sources. Negative readings can empty one, but take it no further.
    /// </summary>
    private double Step()
    {
        var next = new double[Shots.Length];
        var nextBackground = 0.0;
        for (var read = 0; read < Reads.Count; read++)
        {
            var seenOverExpected = Reads.Weights[read] / Expected(read);
            nextBackground += BackgroundShots * Model.OfBackground[read] * seenOverExpected;
            foreach (var link in LinksOfRead(read))
                next[link.Centre] += Shots[link.Centre] * link.Chance * seenOverExpected;
        }

        static double SquaredMove(double from, double to) => (to - from) * (to - from) / (from + 1);

        nextBackground = Math.Max(LeastBackgroundShots, nextBackground);
        var squares = SquaredMove(BackgroundShots, nextBackground);
        var sources = 1;
        BackgroundShots = nextBackground;
        for (var centre = 0; centre < next.Length; centre++)
        {
            var shots = Math.Max(0, next[centre]);
            squares += SquaredMove(Shots[centre], shots);
            sources += shots > 0 ? 1 : 0;
            Shots[centre] = shots;
        }

        return Math.Sqrt(squares / sources);
    }
}
