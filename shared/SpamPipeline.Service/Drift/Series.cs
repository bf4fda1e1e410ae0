using MathNet.Numerics.Statistics;

namespace SpamPipeline.Service.Drift;

/// <summary>A parameter's latest distinct readings, oldest first.</summary>
internal sealed record Series(List<DateTimeOffset> Times, List<double> Values)
{
    public const int Length = 30;

    /// <summary>
    /// Adds a reading in its place, over any other of the same time. One that only repeats the one before it is no
    /// reading.
    /// </summary>
    /// <returns>Whether it is new, and the latest.</returns>
    public bool Add(DateTimeOffset time, double value)
    {
        var found = Times.BinarySearch(time);
        var replaces = found >= 0;

        // A search that finds nothing gives the complement of the place where the time belongs.
        var place = replaces ? found : ~found;
        var preceding = replaces ? place : place - 1;
        if (preceding >= 0 && Values[preceding] == value)
            return false;

        if (replaces)
        {
            Values[place] = value;
            return place == Values.Count - 1;
        }

        var isLatest = place == Values.Count;
        Times.Insert(place, time);
        Values.Insert(place, value);
        if (Values.Count > Length)
        {
            Times.RemoveAt(0);
            Values.RemoveAt(0);
        }

        return isLatest;
    }

    /// <summary>The readings as positive sizes, whose ratios mean something.</summary>
    public double[] Sizes(DriftParameter parameter)
    {
        if (!parameter.Signed)
            return [.. Values.Select(value => Math.Max(value, parameter.Floor))];
        var usual = Usual();
        return [.. Values.Select(value => parameter.Least + Math.Abs(value - usual))];
    }

    /// <summary>The median of the older half, which a recent move has not reached.</summary>
    public double Usual() => Values.Take((Values.Count + 1) / 2).Median();
}
