using System.Numerics;
using SpamPipeline.Core.Measurements;
using SpamPipeline.Core.Mitigation.Distributions;
using SpamPipeline.Core.Numerics;

namespace SpamPipeline.Core.Mitigation.Twirling;

/// <summary>
/// The parities that one product of letters expands into. Each holds all its Zs, and a subset of its projectors'
/// bits. Arrays are indexed by that subset.
/// </summary>
internal sealed class ParityFamily
{
    private readonly List<int> _alwaysIn;
    private readonly List<int> _projected;
    private readonly ulong[] _alwaysInMask;
    private readonly int _wantedOutcome;

    public ParityFamily(string letters, KeyStyle style, int width)
    {
        ProductTerm.CheckWidth(letters, width);
        var factors = BitTerm.OfString(letters, [.. Enumerable.Range(0, width)], style);
        var projectors = factors.Where(factor => factor.Letter != 'Z').ToList();
        Require.That(
            projectors.Count <= Distribution.FullWidth,
            $"With a reference, a term may hold {Distribution.FullWidth} projectors, and {Require.Quote(letters)} "
                + $"has more. Use Z, or leave the reference out and use a calibration."
        );
        _alwaysIn = [.. factors.Except(projectors).Select(factor => factor.Bit)];
        _projected = [.. projectors.Select(factor => factor.Bit)];
        _wantedOutcome = projectors.Select((factor, place) => (factor.Letter - '0') << place).Sum();
        _alwaysInMask = new ulong[Bits.Words(width)];
        foreach (var bit in _alwaysIn)
            Bits.Set(_alwaysInMask, bit, 1);
    }

    public int Count => 1 << _projected.Count;

    public IEnumerable<int> BitsOf(int subset) =>
        _alwaysIn.Concat(_projected.Where((_, place) => IndexDigits.Bit(subset, place) == 1));

    /// <summary>A parity's weight in the product: a projector is (1 ± Z)/2.</summary>
    public double Coefficient(int subset) => Sign(BitOperations.PopCount((uint)(subset & _wantedOutcome))) / Count;

    public double[] Means(Counts counts)
    {
        var signedShares = new double[Count];
        for (var i = 0; i < counts.Outcomes.Count; i++)
        {
            Cancellation.CheckAt(i);
            var (sign, index) = Locate(counts.Outcomes[i]);
            signedShares[index] += sign * counts.Outcomes.Weights[i] / counts.Shots;
        }

        return Transform(signedShares);
    }

    /// <summary>Adds what each shot gives for a weighted sum of the parities.</summary>
    public void AddTo(ShotValues shots, double[] weights)
    {
        var byOutcome = Transform(weights);
        var step = _alwaysIn.Count > 0 ? 2 * byOutcome.Max(Math.Abs) : byOutcome.Max() - byOutcome.Min();
        shots.Add(ValueOf, step);

        double ValueOf(ReadOnlySpan<ulong> outcome)
        {
            var (sign, index) = Locate(outcome);
            return sign * byOutcome[index];
        }
    }

    private static double Sign(int ones) => 1 - 2 * (ones & 1);

    private static double[] Transform(double[] values) => values.Length == 1 ? values : Walsh.Forward(values);

    private (double Sign, int Index) Locate(ReadOnlySpan<ulong> outcome)
    {
        var ones = 0;
        for (var word = 0; word < outcome.Length; word++)
            ones += BitOperations.PopCount(outcome[word] & _alwaysInMask[word]);
        var index = 0;
        for (var place = 0; place < _projected.Count; place++)
            index |= Bits.Get(outcome, _projected[place]) << place;
        return (Sign(ones), index);
    }
}
