using SpamPipeline.Core.Numerics;

namespace SpamPipeline.Core.Protocols.Pauli;

/// <summary>
/// A distribution of error patterns as a product over small overlapping cliques of bits, each conditioned on what it
/// shares with one before it (Harper, Flammia and Wallman). It needs no vector over all the patterns.
/// </summary>
internal sealed class GibbsField
{
    private readonly List<GibbsNode> _nodes = [];

    /// <summary>
    /// Takes cliques in an order where each one's earlier bits all lie in one earlier clique, with their distributions.
    /// </summary>
    public GibbsField(int width, IEnumerable<(int[] Bits, double[] Distribution)> cliques)
    {
        Width = width;
        var earlierBits = new HashSet<int>();
        foreach (var (bits, distribution) in cliques)
        {
            int[] sharedBits = [.. bits.Where(earlierBits.Contains)];
            var parent = sharedBits.Length == 0 ? null : _nodes.Find(node => sharedBits.All(node.Bits.Contains));
            _nodes.Add(GibbsNode.Attach(bits, distribution, parent, sharedBits));
            earlierBits.UnionWith(bits);
        }
    }

    public int Width { get; }

    /// <summary>The cliques of a field along these couplings, in the order that the constructor needs.</summary>
    public static List<int[]> Cliques(int width, IEnumerable<IReadOnlyList<int>> linked) =>
        ChordalCliques.Of(width, linked);

    public double Probability(ReadOnlySpan<ulong> pattern)
    {
        var probability = 1.0;
        foreach (var node in _nodes)
            probability *= node.Conditional[ErrorPattern.On(node.Bits, pattern)];
        return probability;
    }

    public double[] ToDense()
    {
        var dense = new double[1 << Width];
        Array.Fill(dense, 1);
        foreach (var node in _nodes)
        {
            for (var pattern = 0; pattern < dense.Length; pattern++)
                dense[pattern] *= node.Conditional[Walsh.Gather(pattern, node.Bits)];
        }

        return dense;
    }

    /// <summary>The probability of errors on both of each two bits. The diagonal holds each bit's own rate.</summary>
    public double[][] PairRates()
    {
        GibbsNode[] homes = [.. Enumerable.Range(0, Width).Select(FirstNodeWith)];
        double[][] rates = [.. homes.Select(RatesWithinTree)];

        // Bits in different trees are independent.
        var roots = Array.ConvertAll(homes, home => home.Root);
        for (var i = 0; i < Width; i++)
        {
            for (var j = 0; j < Width; j++)
            {
                if (roots[i] != roots[j])
                    rates[i][j] = rates[i][i] * rates[j][j];
            }
        }

        return rates;
    }

    private GibbsNode FirstNodeWith(int bit) => _nodes.First(node => node.Bits.Contains(bit));

    /// <summary>
    /// The probability of an error on this bit together with one on each bit of its tree, found by passing the event
    /// "this bit has an error" outward from a clique that holds it.
    /// </summary>
    private double[] RatesWithinTree(GibbsNode home, int bit)
    {
        var rates = new double[Width];
        var pending = new Stack<Visit>();
        pending.Push(new Visit(home, From: null, home.JointWithErrorOn(bit)));
        while (pending.TryPop(out var visit))
        {
            var node = visit.Node;
            foreach (var (place, other) in node.Bits.Index())
                rates[other] = Walsh.Marginal(visit.Joint, [place])[1];
            foreach (var next in node.Neighbours)
            {
                if (next != visit.From)
                    pending.Push(new Visit(next, From: node, node.PassTo(next, visit.Joint)));
            }
        }

        return rates;
    }

    /// <summary>A clique that an event has reached, with the joint probability of it and each pattern there.</summary>
    private readonly record struct Visit(GibbsNode Node, GibbsNode? From, double[] Joint);
}
