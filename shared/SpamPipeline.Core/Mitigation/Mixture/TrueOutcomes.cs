using SpamPipeline.Core.Measurements;

namespace SpamPipeline.Core.Mitigation.Mixture;

/// <summary>What a perfect detector would have read: each shot, shared among the outcomes that it may be.</summary>
internal sealed class TrueOutcomes
{
    /// <summary>
    /// An outcome that would get less of a shot is left out. It is small where many shots' shares add up: near a
    /// centre, and among few bits.
    /// </summary>
    private const double LeastWhereDense = 0.005;

    private const double LeastWhereSparse = 0.1;
    private const double LeastForSeveralBits = 0.03;
    private const int MostDenseBits = 16;

    /// <summary>Every source gets some fraction of the others' shots. Below this it is not followed up.</summary>
    private const double NegligibleShots = 1e-6;

    /// <summary>For one read outcome and source.</summary>
    private const int MostAlternatives = 64;

    /// <summary>In the alternatives of all read outcomes together. It bounds the reply, and the time.</summary>
    private const long MostListedBits = 1L << 26;

    private readonly Attribution _fit;
    private readonly OutcomeTable _outcomes;
    private readonly List<(int Bit, double Odds)> _doubts = [];
    private readonly List<Alternative> _alternatives = [];
    private readonly ulong[] _likeliest;
    private readonly ulong[] _outcome;
    private readonly long _mostAlternatives;

    private TrueOutcomes(Attribution fit)
    {
        _fit = fit;
        _outcomes = new OutcomeTable(fit.Reads.Width);
        _likeliest = new ulong[fit.Reads.Words];
        _outcome = new ulong[fit.Reads.Words];
        _mostAlternatives = Math.Clamp(MostListedBits / fit.Reads.Count / fit.Reads.Width, 1, MostAlternatives);
    }

    /// <summary>The weights are probabilities. The spread is null if no bit truly differs from its centre.</summary>
    public static Outcomes Of(Attribution fit, BitTable? spread)
    {
        var shares = new TrueOutcomes(fit);
        shares.AddCentres(spread);
        shares.AddBackground();
        var outcomes = shares._outcomes.ToOutcomes().HeaviestFirst();
        outcomes = outcomes.At([.. Enumerable.Range(0, Math.Max(1, outcomes.Weights.Count(IsListed)))]);
        var total = outcomes.Weights.Sum();
        return outcomes with { Weights = Array.ConvertAll(outcomes.Weights, shots => shots / total) };
    }

    private static bool IsListed(double shots) => shots >= LeastWhereDense;

    private void AddCentres(BitTable? spread)
    {
        var centres = _fit.Model.Centres;
        if (spread is null)
        {
            for (var centre = 0; centre < centres.Count; centre++)
                _outcomes.Add(centres[centre], _fit.ShotsOf(centre));
            return;
        }

        // The odds that a bit is truly 1, by what it read, for each value of the centre's bit.
        BitTable[] oddsOfOne = [OddsOfOne(bit => spread[bit, 0]), OddsOfOne(bit => 1 - spread[bit, 1])];
        for (var read = 0; read < _fit.Reads.Count; read++)
        {
            foreach (var link in _fit.Links.OfRead(read))
                Share(_fit.ShotsOn(link), _fit.Reads[read], centres[link.Centre], oddsOfOne, LeastWhereDense);
        }
    }

    private void AddBackground()
    {
        var reads = _fit.Reads;
        BitTable[] oddsOfOne = [OddsOfOne(bit => Math.Exp(_fit.Model.Background.LogChances[bit, 1]))];
        var zeros = new ulong[reads.Words];
        var least = reads.Width <= MostDenseBits ? LeastWhereDense : LeastWhereSparse;
        for (var read = 0; read < reads.Count; read++)
            Share(reads.Weights[read] * _fit.BackgroundShare(read), reads[read], zeros, oddsOfOne, least);
    }

    private BitTable OddsOfOne(Func<int, double> chanceOfOne)
    {
        var misreads = _fit.Model.Misreads;
        double LogJoint(int bit, int actual, int read)
        {
            var rate = misreads.Rate(bit, actual);
            var prior = actual == 1 ? chanceOfOne(bit) : 1 - chanceOfOne(bit);
            return FlipChannel.Log(prior * (actual == read ? 1 - rate : rate));
        }

        return new BitTable(misreads.Width, (bit, read) => Math.Exp(LogJoint(bit, 1, read) - LogJoint(bit, 0, read)));
    }

    /// <summary>Given its source and its reading, a shot's true bits are independent.</summary>
    private void Share(
        double shots,
        ReadOnlySpan<ulong> read,
        ReadOnlySpan<ulong> source,
        BitTable[] oddsOfOne,
        double least
    )
    {
        if (shots < NegligibleShots)
            return;
        Cancellation.Check();
        Array.Clear(_likeliest);
        _doubts.Clear();
        var onLikeliest = shots;
        for (var bit = 0; bit < _fit.Reads.Width; bit++)
        {
            var odds = oddsOfOne[Bits.Get(source, bit)][bit, Bits.Get(read, bit)];
            Bits.Set(_likeliest, bit, odds > 1 ? 1 : 0);
            var oddsOfOther = odds > 1 ? 1 / odds : odds;
            onLikeliest /= 1 + oddsOfOther;
            if (shots * oddsOfOther >= least)
                _doubts.Add((bit, oddsOfOther));
        }

        ListAlternatives(onLikeliest, least);
        var listed = _alternatives.Sum(alternative => alternative.Odds);

        // Many shots have the same likeliest outcome, which would grow into a false peak if it took the unlisted ones'
        // share. That share stays where it was read, unless the bits are so few that it is slight.
        var isSharedOut = _fit.Reads.Width <= MostDenseBits || read.SequenceEqual(_likeliest);
        var staysAsRead = isSharedOut ? 0 : Math.Max(0, shots - onLikeliest * listed);
        if (staysAsRead > 0)
            _outcomes.Add(read, staysAsRead);
        foreach (var alternative in _alternatives)
        {
            _likeliest.CopyTo(_outcome, 0);
            for (var step = alternative; step.Doubt >= 0; step = _alternatives[step.Parent])
                Bits.Flip(_outcome, _doubts[step.Doubt].Bit);
            _outcomes.Add(_outcome, (shots - staysAsRead) * alternative.Odds / listed);
        }
    }

    /// <summary>The likeliest outcome, then those with one doubtful bit changed, then two, and so on.</summary>
    private void ListAlternatives(double onLikeliest, double least)
    {
        _doubts.RemoveAll(doubt => onLikeliest * doubt.Odds < least);
        _doubts.Sort((first, second) => (second.Odds, first.Bit).CompareTo((first.Odds, second.Bit)));
        _alternatives.Clear();
        _alternatives.Add(new Alternative(Parent: -1, Doubt: -1, Odds: 1));
        for (var parent = 0; parent < _alternatives.Count; parent++)
        {
            for (var doubt = _alternatives[parent].Doubt + 1; doubt < _doubts.Count; doubt++)
            {
                var odds = _alternatives[parent].Odds * _doubts[doubt].Odds;
                var needed = parent == 0 ? least : Math.Max(least, LeastForSeveralBits);
                if (onLikeliest * odds < needed || _alternatives.Count == _mostAlternatives)
                    break;
                _alternatives.Add(new Alternative(parent, doubt, odds));
            }
        }
    }

    /// <summary>An earlier alternative with one more bit changed, and its odds against the likeliest.</summary>
    private readonly record struct Alternative(int Parent, int Doubt, double Odds);
}
