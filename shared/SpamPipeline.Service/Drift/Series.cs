using MathNet.Numerics.Statistics;

namespace SpamPipeline.Service.Drift;

/// <summary>A parameter's latest distinct readings, oldest first.</summary>
internal sealed record Series(List<DateTimeOffset> Times, List<double> Values)
{
    public const int Length = 30;

    /// <summary>Adds a reading in its place, over any other of the same time. One that only repeats the one before it is no reading.</summary>
    /// <returns>Whether it is new, and the latest.</returns>
    public bool Add(DateTimeOffset time, double value)
    {
        var place = Times.BinarySearch(time);
        if ((place >= 0 ? place : ~place - 1) is >= 0 and var before && Values[before] == value)
            return false;
        if (place >= 0)
        {
            Values[place] = value;
            return place == Values.Count - 1;
        }

        Times.Insert(~place, time);
        Values.Insert(~place, value);
        var latest = ~place == Values.Count - 1;
        if (Values.Count > Length)
        {
            Times.RemoveAt(0);
            Values.RemoveAt(0);
        }

        return latest;
    }

    /// <summary>The readings as positive sizes, whose ratios mean something. A floor keeps the noise of a tiny error from looking like a large ratio.</summary>
    public double[] Sizes(DriftParameter parameter)
    {
        if (!parameter.Signed)
            return [.. Values.Select(value => Math.Max(value, parameter.Least / 5))];
        var usual = Usual();
        return [.. Values.Select(value => parameter.Least + Math.Abs(value - usual))];
    }

    /// <summary>The median of the older half, which a recent move has not reached.</summary>
    public double Usual() => Values.Take((Values.Count + 1) / 2).Median();
}
