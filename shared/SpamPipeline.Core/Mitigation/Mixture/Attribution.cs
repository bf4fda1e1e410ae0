using SpamPipeline.Core.Measurements;

namespace SpamPipeline.Core.Mitigation.Mixture;

/// <summary>Shares out the shots among a model's centres and its background, by expectation maximization.</summary>
internal sealed class Attribution(Outcomes reads, MixtureModel model)
{
    private const int MostSteps = 25;

    /// <summary>The steps end when no source gains or loses more shots than this.</summary>
    private const double SettledShots = 0.02;

    /// <summary>A background with no shots could never gain any.</summary>
    private const double LeastBackgroundShots = 0.1;

    public Outcomes Reads => reads;

    /// <summary>The model as it was given, with its first guess of the shots.</summary>
    public MixtureModel Model => model;

    public Links Links { get; } = new(reads, model);

    /// <summary>Those of each centre. A centre is removed by setting its own to zero.</summary>
    public double[] Shots { get; } = [.. model.Centres.Weights];

    public double BackgroundShots { get; private set; } = model.BackgroundShots;

    public double LogLikelihood => reads.Weights.Select((count, read) => count * LogExpected(read)).Sum();

    public void Settle()
    {
        for (var step = 0; step < MostSteps; step++)
        {
            Cancellation.Check();
            if (Step() < SettledShots)
                return;
        }
    }

    /// <summary>How many shots should read as this outcome, in the scale of its links.</summary>
    public double Expected(int read) => ExpectedWithout(read, centre: -1);

    public double ExpectedWithout(int read, int centre)
    {
        var sum = BackgroundShots * Links.OfBackground[read];
        foreach (var link in Links.OfRead(read))
        {
            if (link.Centre != centre)
                sum += Shots[link.Centre] * link.Chance;
        }

        return sum;
    }

    public double LogExpected(int read) => Math.Log(Expected(read)) + Links.LogScales[read];

    /// <summary>How many of an outcome's shots came from a centre.</summary>
    public double ShotsOn(Link link) => reads.Weights[link.Read] * (Shots[link.Centre] * link.Chance / Expected(link.Read));

    public double BackgroundShare(int read) => BackgroundShots * Links.OfBackground[read] / Expected(read);

    public Background RefittedBackground() =>
        Background.Fit(reads, [.. reads.Weights.Select((count, read) => count * BackgroundShare(read))], model.Misreads);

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

    /// <summary>Returns the largest change.</summary>
    private double Step()
    {
        var next = new double[Shots.Length];
        var nextBackground = 0.0;
        for (var read = 0; read < reads.Count; read++)
        {
            var seenOverExpected = reads.Weights[read] / Expected(read);
            nextBackground += BackgroundShots * Links.OfBackground[read] * seenOverExpected;
            foreach (var link in Links.OfRead(read))
                next[link.Centre] += Shots[link.Centre] * link.Chance * seenOverExpected;
        }

        nextBackground = Math.Max(LeastBackgroundShots, nextBackground);
        var change = Math.Abs(nextBackground - BackgroundShots);
        for (var centre = 0; centre < next.Length; centre++)
            change = Math.Max(change, Math.Abs(next[centre] - Shots[centre]));
        next.CopyTo(Shots, 0);
        BackgroundShots = nextBackground;
        return change;
    }
}
