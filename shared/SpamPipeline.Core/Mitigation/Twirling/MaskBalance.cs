using SpamPipeline.Core.Diagnostics;
using SpamPipeline.Core.Measurements;
using SpamPipeline.Core.Numerics;

namespace SpamPipeline.Core.Mitigation.Twirling;

/// <summary>How well a set of masks averages away the errors' dependence on the state.</summary>
internal sealed class MaskBalance
{
    /// <summary>A bit's lean is the mean of +1 where it is not flipped and −1 where it is.</summary>
    private const double MostLean = 0.5;

    /// <summary>Bits count as balanced if they lean by less than this part of what random masks give.</summary>
    private const double BalancedLean = 0.1;

    private const double MostTiedPairs = 0.25;

    /// <summary>Each further bit is taken to add this part of the scatter that one bit fewer causes.</summary>
    private const double ShareOfNextOrder = 0.1;

    private const int HighestOrder = 4;

    /// <summary>More masks are not compared in pairs, and are taken as random in all but single bits.</summary>
    private const int MostComparedMasks = 1024;

    private readonly IReadOnlyList<Twirl> _twirls;
    private readonly double[] _leans;

    /// <summary>By the size of a set of bits: the mean square of the lean of such a set's parity.</summary>
    private readonly double[] _squaredLeans;

    public MaskBalance(Twirls twirls, int width)
    {
        _twirls = twirls.ByMask;
        _leans = [.. Enumerable.Range(0, width).Select(bit => 1 - 2 * twirls.FlippedShare(bit))];
        _squaredLeans = SquaredLeans(width);
    }

    /// <summary>The part of the scatter between masks that reaches their mean: 1 for random masks.</summary>
    public double Leak
    {
        get
        {
            if (_leans.Any(lean => Math.Abs(lean) > BalancedLean * RandomLean))
                return 1;
            var byOrder = _squaredLeans.Select((square, order) => square * Math.Pow(ShareOfNextOrder, order - 1));
            return Math.Clamp(_twirls.Count * byOrder.Skip(1).Sum(), 0, 1);
        }
    }

    private double RandomLean => 1 / Math.Sqrt(_twirls.Count);

    private bool HasTiedPairs => _squaredLeans.Length > 2 && _squaredLeans[2] > MostTiedPairs;

    /// <param name="subject">What the masks belong to.</param>
    /// <param name="inputBits">The input's number for each bit.</param>
    public IEnumerable<Warning> Warnings(string subject, IReadOnlyList<int> inputBits)
    {
        var limit = Math.Min(MostLean, Significance.MostStdErrors(_leans.Length) * RandomLean);
        var leaning = inputBits.Where((_, place) => Math.Abs(_leans[place]) >= limit).ToList();
        if (leaning.Count == 0 && !HasTiedPairs)
            yield break;
        var fault =
            leaning.Count > 0
                ? $"flip bit {Require.List(leaning)} in far from half of the shots"
                : "flip many pairs of bits together, or always one of the two";
        yield return WarningCode.UnbalancedMasks.Saying(
            $"The masks of {subject} {fault}. That can leave a bias which the error bars do not hold. "
                + "Use balanced masks, more of them than there are bits, with equal shots."
        );
    }

    /// <summary>Krawtchouk's polynomials of the distances between masks sum over all sets of bits at once.</summary>
    private double[] SquaredLeans(int width)
    {
        var squares = new double[Math.Min(width, HighestOrder) + 1];
        if (_twirls.Count > MostComparedMasks)
            return Array.ConvertAll(squares, _ => RandomLean * RandomLean);
        foreach (var (distance, share) in SharesByDistance(width).Index())
        {
            var (previous, current) = (0.0, 1.0);
            for (var order = 0; order < squares.Length; order++)
            {
                squares[order] += share * current;
                var next = ((width - 2 * distance) * current - order * previous) / Math.Max(1, width - order);
                (previous, current) = (current, next);
            }
        }

        return squares;
    }

    private double[] SharesByDistance(int width)
    {
        var shots = _twirls.Sum(twirl => twirl.Shots);
        var shares = new double[width + 1];
        foreach (var first in _twirls)
        {
            foreach (var second in _twirls)
                shares[Bits.Distance(first.Mask, second.Mask)] += first.Shots / shots * second.Shots / shots;
        }

        return shares;
    }
}
