using SpamPipeline.Core.Measurements;
using SpamPipeline.Core.Mitigation.Distributions;
using SpamPipeline.Core.Mitigation.Inverse;

namespace SpamPipeline.Core.Mitigation.Mixture;

/// <summary>
/// Finds shots that no centre explains but that lie nearer each other than chance allows, and proposes their bitwise
/// majority. That is how an outcome is found that was never read right.
/// </summary>
internal sealed class StrayGroups
{
    private const double LeastBackgroundShare = 0.5;

    /// <summary>Of more strays than this, each round searches another sample.</summary>
    private const double MostSearched = 100_000;

    private readonly MixtureModel _model;
    private readonly Outcomes _strays;
    private readonly double[] _expected;
    private readonly bool[] _taken;
    private readonly NearSearch _search;
    private readonly ShotKernel _betweenShots;
    private readonly double _chanceOfSame;

    private StrayGroups(Attribution fit, int[] places)
    {
        _model = fit.Model;
        _strays = fit.Reads.At(places);
        _expected = Array.ConvertAll(places, read => fit.Expected(read));
        _taken = new bool[places.Length];
        _search = new NearSearch(_strays);
        _betweenShots = new ShotKernel(_strays.Width, ChanceOfBoth);
        _chanceOfSame = _betweenShots.Unchanged(_strays[0]);
    }

    public static void Propose(Attribution fit, Proposals proposals, int round)
    {
        var places = Sample(fit, round);
        if (places.Length == 0)
            return;
        var groups = new StrayGroups(fit, places);
        for (var seed = 0; seed < places.Length; seed++)
        {
            if (!groups._taken[seed])
                groups.Gather(seed, proposals);
        }
    }

    /// <summary>Chosen and ordered by a hash of each, so that the order of the counts does not matter.</summary>
    private static int[] Sample(Attribution fit, int round)
    {
        var reads = fit.Reads;
        var strays = Enumerable
            .Range(0, reads.Count)
            .Where(read => fit.BackgroundShare(read) > LeastBackgroundShare)
            .ToList();
        var largestHash = ulong.MaxValue * (MostSearched / strays.Count);
        ulong Hash(int read) => WordBits.Hash(reads[read], mask: reads[read], salt: (ulong)round);
        return [.. strays.Where(read => Hash(read) <= largestHash).OrderBy(Hash)];
    }

    /// <summary>That a second shot of one centre reads a bit so, given the first one's reading.</summary>
    private double ChanceOfBoth(int bit, int first, int second)
    {
        var rate = _model.Misreads.MeanRate(bit);
        var toDiffer = 2 * rate * (1 - rate);
        return first == second ? 1 - toDiffer : toDiffer;
    }

    private void Gather(int seed, Proposals proposals)
    {
        if (Companions(seed) is not { } members)
            return;
        var shots = members.Sum(member => _strays.Weights[member]);
        var flips = new double[_strays.Width];
        foreach (var member in members)
        {
            foreach (var bit in new DifferingBits(_strays[seed], _strays[member]))
                flips[bit] += _strays.Weights[member];
        }

        var centre = _model.Majority(_strays[seed], flips, shots);
        if (proposals.Offer(centre, shots, Gain(centre, shots, members), parent: null))
            members.ForEach(member => _taken[member] = true);
    }

    /// <summary>
    /// The seed, and the strays that a second shot of its centre would explain better than the fit does.
    /// </summary>
    private List<int>? Companions(int seed)
    {
        var own = _strays[seed];
        List<int>? companions = null;
        foreach (var other in _search.Near(own))
        {
            var needed = _expected[other] / _chanceOfSame;
            if (other != seed && !_taken[other] && _betweenShots.RatioFrom(needed, own, _strays[other]) > needed)
                (companions ??= [seed]).Add(other);
        }

        return companions;
    }

    private double Gain(ulong[] centre, double shots, List<int> members)
    {
        var chances = _model.Misreads.Chances;
        var readRight = shots * chances.Unchanged(centre);
        double Rise(int member) => readRight * chances.Ratio(centre, _strays[member]) / _expected[member];
        return members.Sum(member => _strays.Weights[member] * Math.Log(1 + Rise(member))) - shots;
    }
}
