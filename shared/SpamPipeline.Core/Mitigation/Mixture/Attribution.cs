using SpamPipeline.Core.Measurements;

namespace SpamPipeline.Core.Mitigation.Mixture;

/// <summary>Shares out the shots among a model's centres and its background, by expectation maximization.</summary>
internal sealed class Attribution(Outcomes reads, MixtureModel model, Links links)
{
    private const int MostSteps = 25;

    /// <summary>The steps end when one moves the sources by less, in the mean square and in standard errors.</summary>
    private const double SettledMove = 0.01;

    /// <summary>A background with no shots could never gain any.</summary>
    private const double LeastBackgroundShots = 0.1;

    private readonly double[] _ofBackground = links.ChancesUnder(model.Background);

    public Attribution(Outcomes reads, MixtureModel model)
        : this(reads, model, new Links(reads, model)) { }

    public Outcomes Reads => reads;

    /// <summary>The model as it was given, with its first guess of the shots.</summary>
    public MixtureModel Model => model;

    public Links Links => links;

    /// <summary>Those of each centre. A centre is removed by setting its own to zero.</summary>
    public double[] Shots { get; } = [.. model.Centres.Weights];

    public double BackgroundShots { get; private set; } = model.BackgroundShots;

    public double LogLikelihood => reads.Weights.Select((count, read) => count * LogExpected(read)).Sum();

    /// <summary>A copy that keeps the links, and starts from the present shots.</summary>
    public Attribution WithUniformBackground()
    {
        var uniform = model with
        {
            Centres = model.Centres with { Weights = Shots },
            Background = Background.Uniform(model.Misreads),
            BackgroundShots = BackgroundShots,
        };
        return new Attribution(reads, uniform, links);
    }

    public void Settle()
    {
        for (var step = 0; step < MostSteps; step++)
        {
            Cancellation.Check();
            if (Step() < SettledMove)
                return;
        }
    }

    /// <summary>How many shots should read as this outcome, in the scale of its links.</summary>
    public double Expected(int read) => ExpectedWithout(read, centre: -1);

    public double ExpectedWithout(int read, int centre)
    {
        var sum = BackgroundShots * _ofBackground[read];
        foreach (var link in Links.OfRead(read))
        {
            if (link.Centre != centre)
                sum += Shots[link.Centre] * link.Chance;
        }

        return sum;
    }

    public double LogExpected(int read) => Math.Log(Expected(read)) + Links.LogScales[read];

    /// <summary>How many of an outcome's shots came from a centre.</summary>
    public double ShotsOn(Link link) =>
        reads.Weights[link.Read] * (Shots[link.Centre] * link.Chance / Expected(link.Read));

    /// <summary>Over all its links. With the background's shares these make up every shot, settled or not.</summary>
    public double ShotsOf(int centre)
    {
        var shots = 0.0;
        foreach (var place in Links.PlacesOfCentre(centre))
            shots += ShotsOn(Links[place]);
        return shots;
    }

    public double BackgroundShare(int read) => BackgroundShots * _ofBackground[read] / Expected(read);

    public Background RefittedBackground() =>
        Background.Fit(
            reads,
            [.. reads.Weights.Select((count, read) => count * BackgroundShare(read))],
            model.Misreads
        );

    /// <summary>The log-likelihood that would be lost without a centre, with counts taken as Poisson.</summary>
    public double Gain(int centre)
    {
        var gain = -Shots[centre];
        foreach (var place in Links.PlacesOfCentre(centre))
        {
            var link = Links[place];
            var rise = Shots[centre] * link.Chance / ExpectedWithout(link.Read, centre);
            gain += reads.Weights[link.Read] * Math.Log(1 + rise);
        }

        return gain;
    }

    /// <summary>Returns how far it moved the sources.</summary>
    private double Step()
    {
        var next = new double[Shots.Length];
        var nextBackground = 0.0;
        for (var read = 0; read < reads.Count; read++)
        {
            var seenOverExpected = reads.Weights[read] / Expected(read);
            nextBackground += BackgroundShots * _ofBackground[read] * seenOverExpected;
            foreach (var link in Links.OfRead(read))
                next[link.Centre] += Shots[link.Centre] * link.Chance * seenOverExpected;
        }

        nextBackground = Math.Max(LeastBackgroundShots, nextBackground);
        static double SquaredMove(double from, double to) => (to - from) * (to - from) / (from + 1);

        var squares = SquaredMove(BackgroundShots, nextBackground) + Shots.Zip(next, SquaredMove).Sum();
        var sources = 1 + Shots.Count(shots => shots > 0);
        next.CopyTo(Shots, 0);
        BackgroundShots = nextBackground;
        return Math.Sqrt(squares / sources);
    }
}
