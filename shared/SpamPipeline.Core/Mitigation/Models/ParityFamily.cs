using System.Numerics;
using SpamPipeline.Core.Measurements;
using SpamPipeline.Core.Mitigation.Distributions;
using SpamPipeline.Core.Mitigation.Observables;
using SpamPipeline.Core.Numerics;

namespace SpamPipeline.Core.Mitigation.Models;

/// <summary>Which parities of a family a qubit's start can turn. Two readings of one qubit cancel.</summary>
/// <param name="Qubit">The physical qubit.</param>
/// <param name="IsInFirst">Whether it is in the parity without any projector's bit.</param>
/// <param name="Projectors">The projectors on it, as a subset.</param>
internal readonly record struct ParityMember(int Qubit, bool IsInFirst, int Projectors)
{
    public bool IsIn(int subset) => IsInFirst != int.IsOddInteger(int.PopCount(subset & Projectors));
}

/// <summary>
/// The parities that one product of letters expands into. Each holds all its Zs, and a subset of its projectors'
/// bits. Arrays are indexed by that subset.
/// </summary>
internal sealed class ParityFamily
{
    private readonly int[] _alwaysIn;
    private readonly int[] _projected;
    private readonly ulong[] _alwaysInMask;
    private readonly double[] _coefficients;

    /// <param name="term">The product. A bit that it counts is taken as a projector's.</param>
    /// <param name="qubits">The physical qubit behind each bit.</param>
    public ParityFamily(BitProduct term, IReadOnlyList<int> qubits)
    {
        _projected = ProjectedBits(term);
        Require.That(
            _projected.Length <= Distribution.FullWidth,
            $"With a reference, a term may hold {Distribution.FullWidth} projectors, and one has {_projected.Length}. "
                + $"Use Z, or leave the reference out and use a calibration."
        );
        _alwaysIn = [.. term.Bits.Except(_projected)];
        _alwaysInMask = new ulong[Bits.Words(qubits.Count)];
        foreach (var bit in _alwaysIn)
            Bits.Set(_alwaysInMask, bit, 1);
        Members = [.. term.Bits.GroupBy(bit => qubits[bit], MemberOf)];
        _coefficients = Coefficients(term);
    }

    public int Count => 1 << _projected.Length;

    public ParityMember[] Members { get; }

    public static int[] ProjectedBits(BitProduct term) =>
        [
            .. term.Factors.Where(factor => factor.Letter != 'Z').Select(factor => factor.Bit),
            .. term.Tallies.SelectMany(tally => tally.Bits),
        ];

    /// <summary>A parity's weight in the product, without the product's own.</summary>
    public double Coefficient(int subset) => _coefficients[subset];

    /// <summary>For each parity, the product of a number for each qubit in it.</summary>
    public double[] Products(Func<int, double> ofQubit)
    {
        var products = new double[Count];
        Array.Fill(products, 1);
        foreach (var member in Members)
        {
            var own = ofQubit(member.Qubit);
            for (var subset = 0; subset < Count; subset++)
                products[subset] *= member.IsIn(subset) ? own : 1;
        }

        return products;
    }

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

    /// <summary>Adds what each outcome gives for a weighted sum of the parities.</summary>
    /// <returns>How far a shot of the rarer kind lies from the others.</returns>
    public double AddTo(double[] values, Outcomes outcomes, double[] weights)
    {
        var byOutcome = Transform(weights);
        for (var i = 0; i < values.Length; i++)
        {
            Cancellation.CheckAt(i);
            var (sign, index) = Locate(outcomes[i]);
            values[i] += sign * byOutcome[index];
        }

        return _alwaysIn.Length > 0 ? 2 * byOutcome.Max(Math.Abs) : byOutcome.Max() - byOutcome.Min();
    }

    /// <summary>Adds that sum's slope by an offset of each bit's Z, which is the sum without that bit.</summary>
    public void AddOffsetSlopes(double[] slopesByBit, Counts counts, double[] weights)
    {
        var byOutcome = Transform(weights);
        for (var i = 0; i < counts.Outcomes.Count; i++)
        {
            Cancellation.CheckAt(i);
            var outcome = counts.Outcomes[i];
            var (sign, index) = Locate(outcome);
            var share = sign * counts.Outcomes.Weights[i] / counts.Shots;
            foreach (var bit in _alwaysIn)
                slopesByBit[bit] += share * Sign(Bits.Get(outcome, bit)) * byOutcome[index];
            for (var place = 0; place < _projected.Length; place++)
            {
                var bit = 1 << place;
                slopesByBit[_projected[place]] += share * (byOutcome[index & ~bit] - byOutcome[index | bit]) / 2;
            }
        }
    }

    private static double Sign(int ones) => 1 - 2 * (ones & 1);

    private static double[] Transform(double[] values) => values.Length == 1 ? values : Walsh.Forward(values);

    private double[] Coefficients(BitProduct term)
    {
        int Place(int bit) => _projected.IndexOf(bit);
        var letters = term.Factors.Select(factor => factor with { Bit = Place(factor.Bit) });
        var onProjected = new BitProduct(1.0 / Count, [.. letters.Where(factor => factor.Bit >= 0)])
        {
            Tallies = Array.ConvertAll(term.Tallies, tally =>
                tally with
                {
                    Bits = Array.ConvertAll(tally.Bits, Place),
                }
            ),
        };
        return Transform([.. Enumerable.Range(0, Count).Select(onProjected.ValueAt)]);
    }

    private ParityMember MemberOf(int qubit, IEnumerable<int> bits) =>
        new(
            qubit,
            IsInFirst: int.IsOddInteger(bits.Count(bit => !_projected.Contains(bit))),
            Projectors: bits.Where(bit => _projected.Contains(bit)).Sum(bit => 1 << _projected.IndexOf(bit))
        );

    private (double Sign, int Index) Locate(ReadOnlySpan<ulong> outcome)
    {
        var ones = 0;
        for (var word = 0; word < outcome.Length; word++)
            ones += BitOperations.PopCount(outcome[word] & _alwaysInMask[word]);
        var index = 0;
        for (var place = 0; place < _projected.Length; place++)
            index |= Bits.Get(outcome, _projected[place]) << place;
        return (Sign(ones), index);
    }
}
