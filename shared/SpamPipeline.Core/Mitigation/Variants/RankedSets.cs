namespace SpamPipeline.Core.Mitigation.Variants;

/// <summary>Lists sets of sites from the likeliest, so that each comes after all its subsets.</summary>
internal static class RankedSets
{
    /// <summary>Each set that is not empty, as places in a list of factors, with the product of its factors.</summary>
    /// <param name="factors">From 0 to 1.</param>
    /// <param name="largest">The most members that a set may have.</param>
    public static IEnumerable<(int[] Members, double Product)> Of(IReadOnlyList<double> factors, int largest)
    {
        int[] largestFirst = [.. Enumerable.Range(0, factors.Count).OrderByDescending(place => factors[place])];

        // A set is held as rising ranks in that list. The queue gives its lowest priority first.
        var frontier = new PriorityQueue<int[], (double MinusProduct, int Size)>();
        void Offer(int[] ranks)
        {
            if (ranks[^1] >= largestFirst.Length || ranks.Length > largest)
                return;
            var product = ranks.Aggregate(1.0, (sofar, rank) => sofar * factors[largestFirst[rank]]);
            frontier.Enqueue(ranks, (-product, ranks.Length));
        }

        Offer([0]);
        while (frontier.TryDequeue(out var ranks, out var priority))
        {
            yield return (Array.ConvertAll(ranks, rank => largestFirst[rank]), -priority.MinusProduct);

            // Every set is reached once: the next site either replaces the last one or joins it.
            var next = ranks[^1] + 1;
            Offer([.. ranks[..^1], next]);
            Offer([.. ranks, next]);
        }
    }
}
