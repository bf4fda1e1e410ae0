using SpamPipeline.Core.Measurements;

namespace SpamPipeline.Core.Mitigation.Mixture;

internal static class OutcomeOrder
{
    /// <summary>Those with a positive weight. Ties go by the outcomes, so their earlier order is lost.</summary>
    public static Outcomes HeaviestFirst(this Outcomes outcomes)
    {
        var weights = outcomes.Weights;
        int Compare(int first, int second) =>
            weights[first] == weights[second]
                ? outcomes[first].SequenceCompareTo(outcomes[second])
                : weights[second].CompareTo(weights[first]);

        int[] order = [.. Enumerable.Range(0, outcomes.Count).Where(index => weights[index] > 0)];
        Array.Sort(order, Compare);
        return outcomes.At(order);
    }

    public static Outcomes At(this Outcomes outcomes, int[] places)
    {
        var packed = new ulong[places.Length * outcomes.Words];
        for (var i = 0; i < places.Length; i++)
            outcomes[places[i]].CopyTo(packed.AsSpan(i * outcomes.Words));
        return new Outcomes(outcomes.Width, packed, Array.ConvertAll(places, place => outcomes.Weights[place]));
    }
}
