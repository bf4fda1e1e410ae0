using SpamPipeline.Core.Measurements;
using SpamPipeline.Core.Mitigation.Distributions;

namespace SpamPipeline.Core.Mitigation.Observables;

/// <summary>The condition that just so many of some bits are ones.</summary>
internal sealed record Tally(int[] Bits, int Ones)
{
    /// <summary>How many ones an outcome has too many.</summary>
    public int ExcessIn(ReadOnlySpan<ulong> outcome)
    {
        var ones = 0;
        foreach (var bit in Bits)
            ones += Measurements.Bits.Get(outcome, bit);
        return ones - Ones;
    }

    /// <summary>The condition on the other bits, once some are known to hold so many ones.</summary>
    public Tally Without(IEnumerable<int> bits, int ones) => new([.. Bits.Except(bits)], Ones - ones);
}

/// <summary>Conditions on the true outcome, each on bits of its own.</summary>
/// <param name="ByBasis">Those of each of an experiment's bases. The first basis reads all their bits in Z.</param>
internal sealed record Selection(IReadOnlyList<Tally[]> ByBasis)
{
    public Tally[] Tallies => ByBasis[0];

    public int[] Bits => [.. Tallies.SelectMany(tally => tally.Bits)];

    public bool IsEmpty => Tallies is [];

    /// <summary>It is 1 for an outcome that meets them all, and otherwise 0.</summary>
    public BitObservable Projector => Times(new BitObservable("the share that is kept", [new BitProduct(1, [])]));

    /// <summary>A condition that lies within another is taken out of that.</summary>
    /// <param name="asked">On the bits as the user numbers them.</param>
    /// <param name="placeOf">Where each of those lies in an outcome.</param>
    public static Selection Of(IEnumerable<Tally> asked, Func<int, int> placeOf)
    {
        var apart = new List<Tally>();
        var wholes = new List<HashSet<int>>();
        foreach (var tally in asked.OrderBy(tally => tally.Bits.Length))
        {
            Cancellation.Check();
            var bits = Array.ConvertAll(tally.Bits, bit => placeOf(bit)).ToHashSet();
            var subject = $"The condition of {tally.Ones} ones in [{Require.List(tally.Bits)}]";
            Require.That(bits.Count > 0 && bits.Count == tally.Bits.Length, $"{subject} must list bits, each once.");
            Require.That(
                wholes.TrueForAll(other => other.IsSubsetOf(bits) || !other.Overlaps(bits)),
                $"{subject} shares only some of its bits with another. Each must lie within the other, or apart."
            );
            var inside = apart.Where(other => bits.Contains(other.Bits[0]));
            var rest = inside.Aggregate(new Tally([.. bits], tally.Ones), (left, own) =>
                left.Without(own.Bits, own.Ones)
            );
            Require.That(rest.Ones >= 0 && rest.Ones <= rest.Bits.Length, $"{subject} cannot be met.");
            if (rest.Bits.Length == 0)
                continue;
            wholes.Add(bits);
            apart.Add(rest);
        }

        return new Selection([
            [.. apart],
        ]);
    }

    /// <summary>A bit's wanted value is the number of ones in that bit.</summary>
    public static IEnumerable<Tally> Postselected(IReadOnlyDictionary<int, int>? values)
    {
        foreach (var (bit, value) in values ?? new Dictionary<int, int>())
        {
            Require.That(value is 0 or 1, $"postselect gives bit {bit} the value {value}; give 0 or 1.");
            yield return new Tally([bit], value);
        }
    }

    /// <summary>Those outcomes that meet them all.</summary>
    public Outcomes Allowed(Outcomes outcomes)
    {
        bool IsAllowed(int place) => Array.TrueForAll(Tallies, tally => tally.ExcessIn(outcomes[place]) == 0);
        return outcomes.At([.. Enumerable.Range(0, outcomes.Count).Where(IsAllowed)]);
    }

    /// <summary>The same conditions on an outcome that has only these bits, in this order.</summary>
    public Selection On(int[] bits) =>
        new([
            [.. Tallies.Select(tally => tally with { Bits = Array.ConvertAll(tally.Bits, bit => bits.IndexOf(bit)) })],
        ]);

    /// <summary>An observable that is 0 wherever a condition fails.</summary>
    public BitObservable Times(BitObservable observable) =>
        IsEmpty ? observable : observable with { Terms = [.. observable.Terms.Select(Times).OfType<BitProduct>()] };

    /// <summary>A condition that leaves its bits no choice becomes projectors. Null if nothing can meet it.</summary>
    private BitProduct? Times(BitProduct term)
    {
        var letters = term.Factors.ToDictionary(factor => factor.Bit, factor => factor.Letter);
        var (weight, open) = (term.Weight, new List<Tally>());
        foreach (var tally in ByBasis[term.Basis])
        {
            var projected = tally.Bits.Where(bit => letters.GetValueOrDefault(bit) is '0' or '1').ToList();
            var rest = tally.Without(projected, projected.Count(bit => letters[bit] == '1'));
            if (rest.Ones < 0 || rest.Ones > rest.Bits.Length)
                return null;
            if (rest.Ones > 0 && rest.Ones < rest.Bits.Length)
            {
                open.Add(rest);
                continue;
            }

            foreach (var bit in rest.Bits)
            {
                var isMinus = rest.Ones > 0 && letters.ContainsKey(bit);
                weight *= isMinus ? -1 : 1;
                letters[bit] = rest.Ones > 0 ? '1' : '0';
            }
        }

        BitFactor[] factors =
        [
            .. letters.OrderBy(each => each.Key).Select(each => new BitFactor(each.Value, each.Key)),
        ];
        return term with { Weight = weight, Factors = factors, Tallies = [.. open] };
    }
}
