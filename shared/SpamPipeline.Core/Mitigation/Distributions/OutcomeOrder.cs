using SpamPipeline.Core.Measurements;

namespace SpamPipeline.Core.Mitigation.Distributions;

internal static class OutcomeOrder
{
    /// <summary>The places of those that reach a weight. Ties go by the outcomes, so their order is lost.</summary>
    public static int[] HeaviestFirst(this Outcomes outcomes, double least)
    {
        var weights = outcomes.Weights;
        int Compare(int first, int second) =>
            weights[first] == weights[second]
                ? outcomes[first].SequenceCompareTo(outcomes[second])
                : weights[second].CompareTo(weights[first]);

        var order = PlacesFrom(least, weights);
        Array.Sort(order, Compare);
        return order;
    }

    /// <summary>The places of the values that reach the least, in rising order.</summary>
    public static int[] PlacesFrom(double least, double[] values)
    {
        List<int> places = [];
        for (var place = 0; place < values.Length; place++)
        {
            if (values[place] >= least)
                places.Add(place);
        }

        return [.. places];
    }

    public static Outcomes At(this Outcomes outcomes, int[] places)
    {
        var packed = new ulong[places.Length * outcomes.Words];
        for (var i = 0; i < places.Length; i++)
            outcomes[places[i]].CopyTo(packed.AsSpan(i * outcomes.Words));
        return new Outcomes(outcomes.Width, packed, Array.ConvertAll(places, place => outcomes.Weights[place]));
    }
}
