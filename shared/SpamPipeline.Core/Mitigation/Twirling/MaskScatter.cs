using SpamPipeline.Core.Measurements;
using SpamPipeline.Core.Mitigation.Shots;

namespace SpamPipeline.Core.Mitigation.Twirling;

/// <summary>What the choice of masks adds to the shot noise of circuits that are combined into one value.</summary>
internal sealed class MaskScatter
{
    /// <summary>Unless it is told otherwise, IBM's sampler takes this many random masks.</summary>
    private const int UsualMasks = 32;

    /// <summary>It takes fewer where each would have fewer shots than this.</summary>
    private const double LeastShotsEach = 64;

    /// <summary>For each circuit and each of its masks, a number that the same mask has in every circuit.</summary>
    private readonly int[][] _numbers;

    private readonly int _masks;
    private readonly double _leak;

    public MaskScatter(IReadOnlyList<ShotRows> circuits)
    {
        var numbers = new Dictionary<(string Mask, int Use), int>();
        _numbers = [.. circuits.Select(circuit => Numbered(circuit.Masks, numbers))];
        _masks = numbers.Count;
        var byMask = circuits.Where(circuit => circuit.Masks.Count > 0).Select(circuit => circuit.Counts);
        _leak = byMask.Select(counts => new MaskBalance(counts.Twirls!, counts.Width).Leak).DefaultIfEmpty().Max();
    }

    /// <summary>Those of the scatter that <see cref="Measured"/> gives.</summary>
    public double? DegreesOfFreedom => _masks > 1 ? _masks - 1 : null;

    /// <summary>
    /// The variance of the share of shots in which a bit was flipped. Masks that are not known are taken to be random.
    /// </summary>
    public static double VarianceOfShare(Counts counts)
    {
        const double OfOneMask = 0.25;
        if (counts.Twirls is not { HasMasks: false } twirls)
            return 0;
        var usual = Math.Min(UsualMasks, Math.Ceiling(counts.Shots / LeastShotsEach));
        return OfOneMask / (twirls.Randomizations ?? usual);
    }

    /// <summary>
    /// The variance that known masks show. A mask that several circuits share pulls them together, so its pulls are
    /// added first.
    /// </summary>
    /// <param name="spreads">One for each circuit.</param>
    /// <param name="weights">Each circuit's weight in the value.</param>
    public double Measured(IReadOnlyList<ShotSpread> spreads, IReadOnlyList<double> weights)
    {
        var pulls = new double[_masks];
        var ofShots = 0.0;
        foreach (var (circuit, spread) in spreads.Index().Where(each => each.Item.Pulls.Length > 0))
        {
            foreach (var (number, pull) in _numbers[circuit].Zip(spread.Pulls))
                pulls[number] += weights[circuit] * pull;
            ofShots += weights[circuit] * weights[circuit] * spread.Variance;
        }

        return _leak * Math.Max(0, pulls.Sum(pull => pull * pull) - ofShots);
    }

    /// <summary>A mask that is used again in one circuit counts as another.</summary>
    private static int[] Numbered(IReadOnlyList<Twirl> masks, Dictionary<(string Mask, int Use), int> numbers)
    {
        var uses = new Dictionary<string, int>();
        return [.. masks.Select(twirl => NumberOf(string.Join(' ', twirl.Mask)))];

        int NumberOf(string mask)
        {
            uses[mask] = uses.GetValueOrDefault(mask) + 1;
            numbers.TryAdd((mask, uses[mask]), numbers.Count);
            return numbers[(mask, uses[mask])];
        }
    }
}
