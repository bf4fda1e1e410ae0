using SpamPipeline.Core.Measurements;
using SpamPipeline.Core.Mitigation.Distributions;

namespace SpamPipeline.Core.Mitigation.Mixture;

/// <summary>A fit's centres, and new ones to try.</summary>
internal sealed class Proposals
{
    /// <summary>The log-likelihood that a proposal must seem to gain, however cheap its place.</summary>
    private const double LeastGain = 2.5;

    /// <summary>Counts are held as real numbers. One below this is a single shot.</summary>
    private const double LeastRepeats = 1.5;

    /// <summary>
    /// So many of the heaviest new centres explain their misreadings at once, which spares trying those.
    /// </summary>
    private const int MostLeaders = 32;

    /// <summary>Repeats far lighter than the last leader wait a round, since most are others' misreadings.</summary>
    private const double LeastShareOfLeader = 0.15;

    private const double NegligibleShare = 0.01;

    private readonly Attribution _fit;
    private readonly PlaceCosts _costs;
    private readonly OutcomeTable _centres;

    public Proposals(Attribution fit)
    {
        _fit = fit;
        _costs = new PlaceCosts(fit);
        _centres = new OutcomeTable(fit.Reads.Width);
        for (var centre = 0; centre < fit.Shots.Length; centre++)
        {
            if (fit.Shots[centre] > 0)
                _centres.Add(fit.Centres[centre], fit.Shots[centre]);
        }
    }

    /// <summary>Those of the new centres together.</summary>
    public double NewShots { get; private set; }

    private MixtureModel Model => _fit.Model;

    public Outcomes ToCentres()
    {
        var centres = _centres.ToOutcomes();
        return centres.At(centres.HeaviestFirst(least: 0));
    }

    /// <summary>A centre that is there already keeps its shots.</summary>
    public void Add(ReadOnlySpan<ulong> centre, double shots)
    {
        if (!_centres.Add(centre, 0))
            return;
        _centres.Add(centre, shots);
        NewShots += shots;
    }

    /// <summary>Adds a centre if it seems to gain what its place costs, and says whether it does.</summary>
    public bool Offer(ReadOnlySpan<ulong> centre, double shots, double gain, Parent? parent)
    {
        var isWorthTrying = gain > LeastGain && gain > _costs.OfNew(centre, parent);
        if (isWorthTrying)
            Add(centre, shots);
        return isWorthTrying;
    }

    /// <summary>Outcomes that were read more often than the fit expects.</summary>
    public void AddRepeats()
    {
        var (reads, chances) = (_fit.Reads, Model.Misreads.Chances);
        List<(int Read, double Shots, double ReadRight)> leaders = [];
        foreach (var read in reads.HeaviestFirst(LeastRepeats))
        {
            if (leaders.Count == MostLeaders && reads.Weights[read] < LeastShareOfLeader * leaders[^1].ReadRight)
                break;
            var outcome = reads[read];
            var expected = _fit.Expected(read);
            var (parent, fromParent) = ParentOf(read);
            foreach (var leader in leaders)
            {
                var least = NegligibleShare * expected / leader.ReadRight;
                var misread = leader.ReadRight * chances.RatioFrom(least, reads[leader.Read], outcome);
                expected += misread;
                if (misread > fromParent)
                {
                    parent = new Parent(leader.Shots, Bits.Distance(reads[leader.Read], outcome));
                    fromParent = misread;
                }
            }

            var gain = GainOfExcess(reads.Weights[read], expected);
            if (gain <= LeastGain)
                continue;
            var excess = reads.Weights[read] - expected;
            var shots = Math.Min(Model.Shots, excess / chances.Unchanged(outcome));
            if (Offer(outcome, shots, gain, parent) && leaders.Count < MostLeaders)
                leaders.Add((read, shots, excess));
        }
    }

    /// <summary>
    /// Where a bit of a centre's shots flips too often, the centre is misplaced or has a true neighbour. That finds
    /// them even if neither was ever read right.
    /// </summary>
    public void AddFromFlips()
    {
        var flips = new double[_fit.Reads.Width];
        for (var centre = 0; centre < _fit.Shots.Length; centre++)
        {
            var shots = _fit.Shots[centre];
            if (shots == 0)
                continue;
            var own = _fit.Centres[centre];
            Array.Clear(flips);
            foreach (var place in _fit.LinksOfCentre(centre))
            {
                var link = _fit.Links[place];
                var onLink = _fit.ShotsOn(link);
                foreach (var bit in new DifferingBits(own, _fit.Reads[link.Read]))
                    flips[bit] += onLink;
            }

            Add(Model.Majority(own, flips, shots), shots);
            OfferNeighbours(own, flips, shots);
        }
    }

    /// <summary>The log-likelihood gained by expecting a count as it was seen, if that is an excess.</summary>
    private static double GainOfExcess(double seen, double expected) =>
        seen > expected ? seen * (Math.Log(seen / expected) - 1) + expected : 0;

    /// <summary>
    /// The centre that is most often misread as a reading, if it explains more of it than the background.
    /// </summary>
    private (Parent? Parent, double Shots) ParentOf(int read)
    {
        (Parent? Parent, double Shots) best = (null, _fit.BackgroundShots * Model.OfBackground[read]);
        foreach (var link in _fit.LinksOfRead(read))
        {
            var shots = _fit.Shots[link.Centre];
            if (shots * link.Chance > best.Shots)
            {
                var distance = Bits.Distance(_fit.Centres[link.Centre], _fit.Reads[read]);
                best = (new Parent(shots, distance), shots * link.Chance);
            }
        }

        return best;
    }

    private void OfferNeighbours(ReadOnlySpan<ulong> centre, double[] flips, double shots)
    {
        var neighbour = centre.ToArray();
        for (var bit = 0; bit < flips.Length; bit++)
        {
            if (flips[bit] < LeastRepeats)
                continue;
            var expected = shots * Model.Misreads.Rate(bit, Bits.Get(centre, bit));
            Bits.Flip(neighbour, bit);
            Offer(neighbour, flips[bit] - expected, GainOfExcess(flips[bit], expected), new Parent(shots, Distance: 1));
            Bits.Flip(neighbour, bit);
        }
    }
}
