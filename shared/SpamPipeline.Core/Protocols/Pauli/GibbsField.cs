using SpamPipeline.Core.Numerics;

namespace SpamPipeline.Core.Protocols.Pauli;

/// <summary>
/// A distribution of error patterns as a product over small overlapping cliques of bits, each conditioned on what it
/// shares with one before it (Harper, Flammia and Wallman). It needs no vector over all the patterns.
/// </summary>
internal sealed class GibbsField
{
    public const int LargestClique = 14;

    private readonly List<Node> _nodes = [];

    /// <summary>Takes cliques in an order where each one's earlier bits all lie in one earlier clique, with their distributions.</summary>
    public GibbsField(int width, IEnumerable<(int[] Bits, double[] Distribution)> cliques)
    {
        Width = width;
        var seen = new HashSet<int>();
        foreach (var (bits, distribution) in cliques)
        {
            int[] shared = [.. bits.Where(seen.Contains)];
            var parent = shared.Length == 0 ? -1 : _nodes.FindIndex(node => shared.All(node.Bits.Contains));
            int[] Places(int[] within) => Array.ConvertAll(shared, bit => Array.IndexOf(within, bit));

            // Each clique was fitted alone, so it is made to agree with its parent. A pattern that it never saw leads to no new error.
            var (own, there) = (Places(bits), parent < 0 ? [] : Places(_nodes[parent].Bits));
            var (totals, given) = (
                Walsh.Marginal(distribution, own),
                parent < 0 ? [1] : Walsh.Marginal(_nodes[parent].Marginal, there)
            );
            double[] conditional =
            [
                .. distribution.Select(
                    (p, x) =>
                        Walsh.Gather(x, own) is var s && totals[s] > 0 ? p / totals[s]
                        : x == Walsh.Spread(s, own) ? 1
                        : 0
                ),
            ];
            _nodes.Add(
                new Node(
                    bits,
                    parent,
                    own,
                    there,
                    conditional,
                    [.. conditional.Select((p, x) => p * given[Walsh.Gather(x, own)])]
                )
            );
            seen.UnionWith(bits);
        }
    }

    public int Width { get; }

    /// <summary>The cliques of a coupling map once it is made chordal, by eliminating the bit with the fewest neighbours each time.</summary>
    public static List<int[]> Cliques(int width, IEnumerable<IReadOnlyList<int>> linked)
    {
        var neighbours = Enumerable.Range(0, width).ToDictionary(bit => bit, bit => new HashSet<int> { bit });
        foreach (var bits in linked)
        {
            Require.That(
                bits is { Count: >= 2 } && bits.All(neighbours.ContainsKey),
                $"The coupling [{Require.List(bits ?? [])}] must name two or more bits from 0 to {width - 1}."
            );
            foreach (var bit in bits!)
                neighbours[bit].UnionWith(bits);
        }

        var cliques = new List<int[]>();
        while (neighbours.Count > 0)
        {
            var (bit, clique) = neighbours.MinBy(entry => entry.Value.Count);
            Require.That(
                clique.Count <= LargestClique,
                $"The couplings tie {clique.Count} bits together, and the limit is {LargestClique}. Give fewer couplings."
            );
            cliques.Insert(0, [.. clique.Order()]);
            neighbours.Remove(bit);
            foreach (var other in clique.Where(other => other != bit))
            {
                neighbours[other].UnionWith(clique);
                neighbours[other].Remove(bit);
            }
        }

        // A clique inside a later one gives that one its place.
        for (var i = 0; i < cliques.Count; i++)
        {
            var earlier = cliques.Take(i).SelectMany(bits => bits).ToHashSet();
            var inside = cliques.FindIndex(0, i, bits =>
                bits.All(cliques[i].Contains) && cliques[i].Count(earlier.Contains) == bits.Length
            );
            if (inside < 0)
                continue;
            cliques[inside] = cliques[i];
            cliques.RemoveAt(i--);
        }

        return cliques;
    }

    public double Probability(Func<int, int> bitOfPattern) =>
        _nodes.Aggregate(1.0, (product, node) =>
            product * node.Conditional[node.Bits.Select((bit, k) => bitOfPattern(bit) << k).Sum()]
        );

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
        var children = _nodes.Index().ToLookup(entry => entry.Item.Parent, entry => entry.Index);
        var rates = Enumerable.Range(0, Width).Select(_ => new double[Width]).ToArray();
        var homes = Enumerable
            .Range(0, Width)
            .Select(bit => _nodes.FindIndex(node => node.Bits.Contains(bit)))
            .ToArray();
        for (var bit = 0; bit < Width; bit++)
        {
            // Passes the event "this bit has an error" outward through the tree.
            var (home, place) = (_nodes[homes[bit]], Array.IndexOf(_nodes[homes[bit]].Bits, bit));
            var pending = new Stack<(int Node, int From, double[] Joint)>([
                (homes[bit], -1, [.. home.Marginal.Select((p, x) => p * (x >> place & 1))]),
            ]);
            while (pending.TryPop(out var at))
            {
                var node = _nodes[at.Node];
                foreach (var (k, other) in node.Bits.Index())
                    rates[bit][other] = Walsh.Marginal(at.Joint, [k])[1];
                foreach (var next in children[at.Node].Append(node.Parent).Where(next => next >= 0 && next != at.From))
                {
                    var (here, there) =
                        next == node.Parent
                            ? (node.Shared, node.SharedInParent)
                            : (_nodes[next].SharedInParent, _nodes[next].Shared);
                    var (joint, total) = (Walsh.Marginal(at.Joint, here), Walsh.Marginal(node.Marginal, here));
                    pending.Push(
                        (
                            next,
                            at.Node,
                            [
                                .. _nodes[next]
                                    .Marginal.Select(
                                        (p, x) =>
                                            Walsh.Gather(x, there) is var s && total[s] > 0
                                                ? p * joint[s] / total[s]
                                                : 0
                                    ),
                            ]
                        )
                    );
                }
            }
        }

        // Bits in different trees are independent.
        var trees = Array.ConvertAll(homes, Root);
        return
        [
            .. rates.Select(
                (row, i) => row.Select((rate, j) => trees[i] == trees[j] ? rate : rates[i][i] * rates[j][j]).ToArray()
            ),
        ];
    }

    private int Root(int node) => _nodes[node].Parent < 0 ? node : Root(_nodes[node].Parent);

    private sealed record Node(
        int[] Bits,
        int Parent,
        int[] Shared,
        int[] SharedInParent,
        double[] Conditional,
        double[] Marginal
    );
}
