using SpamPipeline.Core.Measurements;

namespace SpamPipeline.Core.Mitigation.Mixture;

/// <summary>
/// Finds shots that no centre explains but that lie nearer each other than chance allows, and proposes their bitwise
/// majority. That is how an outcome is found that was never read right.
/// </summary>
internal sealed class StrayGroups
{
    private const double LeastBackgroundShare = 0.5;

    private readonly MixtureModel _model;
    private readonly Outcomes _strays;
    private readonly double[] _logExpected;
    private readonly bool[] _taken;
    private readonly NearSearch _search;
    private readonly FlipChannel _channel;
    private readonly FlipChannel _betweenShots;
    private readonly BitTable _votes;

    private StrayGroups(Attribution fit)
    {
        int[] places =
        [
            .. Enumerable.Range(0, fit.Reads.Count).Where(read => fit.BackgroundShare(read) > LeastBackgroundShare),
        ];
        _model = fit.Model;
        _strays = fit.Reads.At(places);
        _logExpected = Array.ConvertAll(places, fit.LogExpected);
        _taken = new bool[places.Length];
        _search = new NearSearch(_strays);
        _channel = _model.Channel();
        _betweenShots = new FlipChannel(new BitTable(_strays.Width, (bit, _) => ChanceToDiffer(bit)));
        _votes = new BitTable(_strays.Width, (bit, read) =>
            _channel.LogChance(bit, 1, read) - _channel.LogChance(bit, 0, read)
        );
    }

    public static void Propose(Attribution fit, Proposals proposals)
    {
        var groups = new StrayGroups(fit);
        for (var seed = 0; seed < groups._strays.Count; seed++)
        {
            if (!groups._taken[seed])
                groups.Gather(seed, proposals);
        }
    }

    /// <summary>That two shots of one centre read differently at a bit.</summary>
    private double ChanceToDiffer(int bit)
    {
        var meanRate = (_channel.Rates[bit, 0] + _channel.Rates[bit, 1]) / 2;
        return 2 * meanRate * (1 - meanRate);
    }

    private void Gather(int seed, Proposals proposals)
    {
        var members = Companions(seed);
        if (members.Count == 0)
            return;
        members.Add(seed);
        var centre = Majority(members);
        var shots = members.Sum(member => _strays.Weights[member]);
        var costOfPlace = -_model.Background.LogTrue(centre) - Math.Log(_model.BackgroundShots + _model.Centres.Count);
        if (Gain(centre, shots, members) < Math.Max(Proposals.LeastGain, costOfPlace))
            return;
        proposals.Add(centre, shots);
        members.ForEach(member => _taken[member] = true);
    }

    /// <summary>The strays that a second shot of the seed's centre would explain better than the fit does.</summary>
    private List<int> Companions(int seed)
    {
        var own = _strays[seed];
        var logSame = _betweenShots.LogUnchanged(own);
        List<int> companions = [];
        foreach (var other in _search.Near(own))
        {
            var neededLogOdds = _logExpected[other] - logSame;
            if (other == seed || _taken[other] || _betweenShots.MostLogOdds(own, _strays[other]) <= neededLogOdds)
                continue;
            if (_betweenShots.LogOdds(own, _strays[other]) > neededLogOdds)
                companions.Add(other);
        }

        return companions;
    }

    /// <summary>Each vote counts by how reliable that reading is, so a tie goes against the commoner error.</summary>
    private ulong[] Majority(List<int> members)
    {
        var prior = _model.Background.LogChances;
        var centre = new ulong[_strays.Words];
        for (var bit = 0; bit < _strays.Width; bit++)
        {
            var forOne = prior[bit, 1] - prior[bit, 0];
            foreach (var member in members)
                forOne += _strays.Weights[member] * _votes[bit, Bits.Get(_strays[member], bit)];
            Bits.Set(centre, bit, forOne > 0 ? 1 : 0);
        }

        return centre;
    }

    private double Gain(ulong[] centre, double shots, List<int> members)
    {
        var logReadRight = Math.Log(shots) + _channel.LogUnchanged(centre);
        double LogRise(int member)
        {
            var logRatio = logReadRight + _channel.LogOdds(centre, _strays[member]) - _logExpected[member];
            return Math.Max(0, logRatio) + Math.Log(1 + Math.Exp(-Math.Abs(logRatio)));
        }

        return members.Sum(member => _strays.Weights[member] * LogRise(member)) - shots;
    }
}
