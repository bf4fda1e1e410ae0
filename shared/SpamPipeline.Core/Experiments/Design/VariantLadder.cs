using SpamPipeline.Core.Mitigation.Variants;

namespace SpamPipeline.Core.Experiments.Design;

/// <summary>How hard a basis is to be measured: the circuits to run for each unit of a variant's chance.</summary>
/// <param name="OfCertain">For a variant that is run for certain, and so has only shot noise.</param>
/// <param name="OfDrawn">For those that are drawn, which also scatter.</param>
internal readonly record struct Effort(double OfCertain, double OfDrawn)
{
    public static Effort Max(Effort first, Effort second) =>
        new(Math.Max(first.OfCertain, second.OfCertain), Math.Max(first.OfDrawn, second.OfDrawn));
}

/// <summary>The circuits of one basis.</summary>
/// <param name="Certain">How many masks each of the likeliest variants gets.</param>
/// <param name="ChanceOfRest">The chance of all the others together.</param>
/// <param name="Draws">How many of those to draw on average. Each gets one pair of masks.</param>
/// <param name="ShotFactor">The variance of the result, over that of one circuit's mean.</param>
/// <param name="DrawFactor">Its variance from the draws, over the squared spread of the variants' values.</param>
internal sealed record Allocation(
    int[] Certain,
    double ChanceOfRest,
    double Draws,
    double ShotFactor,
    double DrawFactor
)
{
    public double Circuits => Certain.Sum(masks => (double)masks) + Masks.Pair * Draws;
}

/// <summary>How many masks a kind of circuit may have.</summary>
internal static class Masks
{
    /// <summary>A mask and its opposite cancel what single bits' unequal errors do, so masks come in pairs.</summary>
    public const int Pair = 2;

    /// <summary>A block of so many balances every pair of up to 31 bits. Wider circuits mostly have several.</summary>
    private const int LargestBlock = 32;

    private const int LeastBlock = 8;

    public static int Paired(double wanted) =>
        Pair * (int)Math.Clamp(Math.Round(wanted / Pair), 1, int.MaxValue / Pair);

    /// <summary>Whole blocks that balance pairs of bits, or a power of two if so many are not wanted.</summary>
    public static int InBlocks(double wanted, int width)
    {
        var block = Math.Min(LargestBlock, PowerOfTwoFrom(width + 1));
        var least = Math.Max(Math.Min(block, LeastBlock), wanted);
        return least <= block
            ? PowerOfTwoFrom(least)
            : block * (int)Math.Min(Math.Ceiling(least / block), int.MaxValue / block);
    }

    private static int PowerOfTwoFrom(double least) => 1 << (int)Math.Ceiling(Math.Log2(least));
}

/// <summary>
/// The variants of one basis, from the likeliest. Sites that share no term's light cone get one colour and flip
/// together, so the variants of a shallow circuit do not grow with its width.
/// </summary>
internal sealed class VariantLadder
{
    private const int MostCertain = 1024;

    /// <summary>A chance below this is lost in rounding.</summary>
    private const double Negligible = 1e-13;

    private readonly List<List<int>> _colours = [];
    private readonly double[] _chances;
    private readonly int _width;
    private readonly List<(int[] Colours, double Chance)> _listed;
    private readonly IEnumerator<(int[] Members, double Product)> _next;

    /// <param name="cones">The sites that can reach each term.</param>
    /// <param name="expectedError">About how likely each site is to flip by itself.</param>
    /// <param name="width">The number of bits in a mask.</param>
    public VariantLadder(IEnumerable<HashSet<int>> cones, Func<int, double> expectedError, int width)
    {
        Colour([.. cones.Distinct(HashSet<int>.CreateSetComparer())]);
        _chances = [.. _colours.Select(sites => sites.Max(expectedError))];
        _width = width;
        _listed = [([], _chances.Aggregate(1.0, (product, chance) => product * (1 - chance)))];
        _next = RankedSets
            .Of(Array.ConvertAll(_chances, chance => chance / (1 - chance)), int.MaxValue)
            .GetEnumerator();
    }

    /// <summary>Each site, with the chance that a draw flips it.</summary>
    public IEnumerable<(int Site, double Chance)> Chances =>
        _colours.SelectMany((sites, colour) => sites.Select(site => (site, _chances[colour])));

    /// <summary>A variant is run for certain if a sample would be expected to hold it anyway.</summary>
    public Allocation At(Effort effort)
    {
        List<int> certain = [Masks.InBlocks(effort.OfCertain * _listed[0].Chance, _width)];
        while (
            certain.Count < MostCertain
            && Has(certain.Count)
            && _listed[certain.Count].Chance * effort.OfDrawn >= Masks.Pair
        )
        {
            certain.Add(Masks.Paired(effort.OfCertain * _listed[certain.Count].Chance));
        }

        var (rest, shotFactor) = (1.0, 0.0);
        for (var rank = 0; rank < certain.Count; rank++)
        {
            rest -= _listed[rank].Chance;
            shotFactor += _listed[rank].Chance * _listed[rank].Chance / certain[rank];
        }

        if (!Has(certain.Count) || rest < Negligible)
            return new Allocation([.. certain], ChanceOfRest: 0, Draws: 0, shotFactor, DrawFactor: 0);
        var draws = rest * effort.OfDrawn / Masks.Pair;
        return new Allocation(
            [.. certain],
            rest,
            draws,
            shotFactor + rest / effort.OfDrawn,
            rest * rest / Math.Max(1, draws)
        );
    }

    public int[] SitesOf(int rank) => SitesOf(_listed[rank].Colours);

    /// <summary>The sites of each of a random number of variants that are not certain.</summary>
    public IEnumerable<int[]> Draw(Allocation allocation, Random random)
    {
        var certain = _listed.Take(allocation.Certain.Length).Select(each => new FlipSet(each.Colours)).ToHashSet();
        for (var draws = (int)(allocation.Draws + random.NextDouble()); draws > 0; draws--)
            yield return SitesOf(DrawBeyond(certain, allocation.ChanceOfRest, random));
    }

    private int[] SitesOf(IEnumerable<int> colours) => [.. colours.SelectMany(colour => _colours[colour]).Order()];

    /// <summary>
    /// Settles one colour after another, each by the chance of the uncertain variants that then remain. To draw until
    /// one came up could take millions of tries.
    /// </summary>
    private List<int> DrawBeyond(HashSet<FlipSet> certain, double chanceOfRest, Random random)
    {
        var flipped = new List<int>();
        var alike = certain.ToList();
        var (ofSettled, ofRest) = (1.0, chanceOfRest);
        for (var colour = 0; colour < _chances.Length; colour++)
        {
            var withFlip = alike.FindAll(set => set.Sites.Contains(colour));
            var restWithFlip = Math.Max(0, ofSettled * _chances[colour] - withFlip.Sum(ChanceOf));
            var flips = random.NextDouble() * ofRest < restWithFlip;
            if (flips)
                flipped.Add(colour);
            alike = flips ? withFlip : [.. alike.Except(withFlip)];
            ofSettled *= flips ? _chances[colour] : 1 - _chances[colour];
            ofRest = flips ? restWithFlip : ofRest - restWithFlip;
        }

        return flipped;
    }

    private double ChanceOf(FlipSet colours) =>
        colours.Sites.Aggregate(_listed[0].Chance, (product, colour) =>
            product * _chances[colour] / (1 - _chances[colour])
        );

    private bool Has(int rank)
    {
        if (rank == _listed.Count && _next.MoveNext())
            _listed.Add((_next.Current.Members, _next.Current.Product * _listed[0].Chance));
        return rank < _listed.Count;
    }

    /// <summary>Gives each site the first colour that none of its cones has yet.</summary>
    private void Colour(List<HashSet<int>> cones)
    {
        var taken = cones.ConvertAll(_ => new HashSet<int>());
        var bySite = cones.Index().SelectMany(cone => cone.Item.Select(site => (Site: site, Taken: taken[cone.Index])));
        foreach (var own in bySite.GroupBy(each => each.Site, each => each.Taken).OrderBy(group => group.Key))
        {
            Cancellation.Check();
            var colour = 0;
            while (own.Any(colours => colours.Contains(colour)))
                colour++;
            if (colour == _colours.Count)
                _colours.Add([]);
            _colours[colour].Add(own.Key);
            foreach (var colours in own)
                colours.Add(colour);
        }
    }
}
