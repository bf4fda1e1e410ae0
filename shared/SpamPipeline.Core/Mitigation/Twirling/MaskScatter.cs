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

    /// <summary>A number for each use of a mask, which is the same in every circuit.</summary>
    private readonly Dictionary<(string Mask, int Use), int> _numbers = [];

    private readonly Dictionary<ShotRows, (int[] Numbers, double Leak)> _circuits = [];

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
    /// The variance that known masks show, and its degrees of freedom. A mask that several circuits share pulls them
    /// together, so its pulls are added first.
    /// </summary>
    /// <param name="circuits">Each with what it adds to the value.</param>
    public (double Variance, double? Freedom) Measured(IEnumerable<(ShotRows Rows, ShotSpread Spread)> circuits)
    {
        var pulls = new Dictionary<int, double>();
        var ofShots = 0.0;
        foreach (var (rows, spread) in circuits.Where(circuit => circuit.Spread.Pulls.Length > 0))
        {
            var (numbers, leak) = MasksOf(rows);
            foreach (var (number, pull) in numbers.Zip(spread.Pulls))
                pulls[number] = pulls.GetValueOrDefault(number) + Math.Sqrt(leak) * pull;
            ofShots += leak * spread.Variance;
        }

        return (Math.Max(0, pulls.Values.Sum(pull => pull * pull) - ofShots), pulls.Count > 1 ? pulls.Count - 1 : null);
    }

    private (int[] Numbers, double Leak) MasksOf(ShotRows rows)
    {
        if (_circuits.TryGetValue(rows, out var known))
            return known;
        var twirls = rows.Counts.Twirls!;
        return _circuits[rows] = (Numbered(rows.Masks), twirls.Leak ?? new MaskBalance(twirls, rows.Counts.Width).Leak);
    }

    /// <summary>A mask that is used again in one circuit counts as another.</summary>
    private int[] Numbered(IReadOnlyList<Twirl> masks)
    {
        var uses = new Dictionary<string, int>();
        return [.. masks.Select(twirl => NumberOf(string.Join(' ', twirl.Mask)))];

        int NumberOf(string mask)
        {
            uses[mask] = uses.GetValueOrDefault(mask) + 1;
            _numbers.TryAdd((mask, uses[mask]), _numbers.Count);
            return _numbers[(mask, uses[mask])];
        }
    }
}
