namespace SpamPipeline.Core.Protocols.Pauli;

/// <summary>Finds the cliques of a coupling map once it is made chordal.</summary>
internal static class ChordalCliques
{
    private const int LargestClique = 14;

    public static List<int[]> Of(int width, IEnumerable<IReadOnlyList<int>> couplings)
    {
        var cliques = Eliminate(Neighbourhoods(width, couplings));
        MergeNested(cliques);
        return cliques;
    }

    /// <summary>For each bit, itself and the bits that it is coupled to.</summary>
    private static Dictionary<int, HashSet<int>> Neighbourhoods(int width, IEnumerable<IReadOnlyList<int>> couplings)
    {
        var neighbourhoods = Enumerable.Range(0, width).ToDictionary(bit => bit, bit => new HashSet<int> { bit });
        foreach (var bits in couplings)
        {
            Require.That(
                bits is { Count: >= 2 } && bits.All(neighbourhoods.ContainsKey),
                $"The coupling [{Require.List(bits ?? [])}] must name two or more bits from 0 to {width - 1}."
            );
            foreach (var bit in bits!)
                neighbourhoods[bit].UnionWith(bits);
        }

        return neighbourhoods;
    }

    /// <summary>
    /// Removes the bit with the fewest neighbours and couples those to each other, until no bit is left. Each bit's
    /// neighbourhood at its removal is a clique, and the last comes first.
    /// </summary>
    private static List<int[]> Eliminate(Dictionary<int, HashSet<int>> neighbourhoods)
    {
        var cliques = new List<int[]>();
        while (neighbourhoods.Count > 0)
        {
            var (bit, clique) = neighbourhoods.MinBy(entry => entry.Value.Count);
            Require.That(
                clique.Count <= LargestClique,
                $"The couplings tie {clique.Count} bits together, and the limit is {LargestClique}. "
                    + $"Give fewer couplings."
            );
            cliques.Insert(0, [.. clique.Order()]);
            neighbourhoods.Remove(bit);
            foreach (var neighbour in clique.Where(other => other != bit))
            {
                neighbourhoods[neighbour].UnionWith(clique);
                neighbourhoods[neighbour].Remove(bit);
            }
        }

        return cliques;
    }

    /// <summary>A clique inside a later one gives that one its place.</summary>
    private static void MergeNested(List<int[]> cliques)
    {
        var next = 0;
        while (next < cliques.Count)
        {
            var clique = cliques[next];
            var earlierBits = cliques.Take(next).SelectMany(bits => bits).ToHashSet();
            var sharedBits = clique.Where(earlierBits.Contains).ToHashSet();
            var nested = cliques.FindIndex(0, next, sharedBits.SetEquals);
            if (nested >= 0)
            {
                cliques[nested] = clique;
                cliques.RemoveAt(next);
            }
            else
            {
                next++;
            }
        }
    }
}
