using SpamPipeline.Core.Measurements;

namespace SpamPipeline.Core.Mitigation.Mixture;

/// <summary>A fit's centres, and new ones to try. Proposing is generous, since pruning follows.</summary>
internal sealed class Proposals
{
    /// <summary>The log-likelihood that a proposal must seem to gain.</summary>
    public const double LeastGain = 2.5;

    /// <summary>Counts are held as real numbers. One below this is a single shot.</summary>
    private const double LeastRepeats = 1.5;

    private readonly Attribution _fit;
    private readonly OutcomeTable _centres;

    public Proposals(Attribution fit)
    {
        _fit = fit;
        _centres = new OutcomeTable(fit.Reads.Width);
        for (var centre = 0; centre < fit.Shots.Length; centre++)
        {
            if (fit.Shots[centre] > 0)
                _centres.Add(fit.Model.Centres[centre], fit.Shots[centre]);
        }
    }

    public Outcomes Centres => _centres.ToOutcomes().HeaviestFirst();

    /// <summary>The log-likelihood gained by expecting a count as it was seen, if that is an excess.</summary>
    public static double GainOfExcess(double seen, double logExpected) =>
        Math.Log(seen) > logExpected ? seen * (Math.Log(seen) - logExpected - 1) + Math.Exp(logExpected) : 0;

    /// <summary>A centre that is there already keeps its shots.</summary>
    public void Add(ReadOnlySpan<ulong> centre, double shots)
    {
        if (_centres.Add(centre, 0))
            _centres.Add(centre, shots);
    }

    /// <summary>A background that has narrowed to little more than one outcome may be a centre.</summary>
    public void AddMode(Background background)
    {
        var mode = background.Mode;
        var shots = _fit.BackgroundShots * Math.Exp(background.LogTrue(mode));
        if (shots >= LeastRepeats)
            Add(mode, shots);
    }

    /// <summary>Outcomes that were read more often than the fit expects.</summary>
    public void AddRepeats()
    {
        var reads = _fit.Reads;
        for (var read = 0; read < reads.Count && reads.Weights[read] >= LeastRepeats; read++)
        {
            var logExpected = _fit.LogExpected(read);
            if (GainOfExcess(reads.Weights[read], logExpected) > LeastGain)
                Add(reads[read], reads.Weights[read] - Math.Exp(logExpected));
        }
    }
}
