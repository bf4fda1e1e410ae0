using SpamPipeline.Core.Calibrations.Results;
using SpamPipeline.Core.Knowledge;

namespace SpamPipeline.Service.Drift;

/// <summary>The strengths of the clusters that a device has had. A search that misses one reads it as 0.</summary>
internal sealed class ClusterHistory(Dictionary<string, Series> series)
{
    public const string Parameter = "cluster.strength";

    private const string Suffix = $"/{Parameter}";

    private IEnumerable<(Part Part, Series Series)> All =>
        series
            .Where(each => each.Key.EndsWith(Suffix, StringComparison.Ordinal))
            .Select(each => (Part.Parse(each.Key[..^Suffix.Length]), each.Value));

    public static PartKey KeyOf(ReadoutCluster cluster) => new(new Part([.. cluster.Qubits.Order()]), Parameter);

    public static double StrengthOf(ReadoutCluster cluster) => cluster.Strength?.Value ?? 0;

    /// <summary>The clusters that a calibration measured itself.</summary>
    public static IEnumerable<ReadoutCluster> Fresh(Calibration calibration) =>
        (calibration.Clusters ?? []).Where(cluster => cluster.MeasuredAt == calibration.MeasuredAt);

    /// <summary>A cluster that gains or loses a member is still the same one.</summary>
    public static bool ShareAPair(IEnumerable<int> first, IEnumerable<int> second) =>
        first.Intersect(second).Count() > 1;

    /// <summary>What a calibration reads of a cluster that had some strength; null if it did not look.</summary>
    public static double? Reading(Calibration calibration, Part part, double strength)
    {
        if (Fresh(calibration).FirstOrDefault(cluster => ShareAPair(cluster.Qubits, part.Qubits)) is { } found)
            return StrengthOf(found);
        var searches = (calibration.ClusterSearches ?? []).Where(search => search.MeasuredAt == calibration.MeasuredAt);
        return searches.Any(search => CarriedClusters.CouldShow(search, part.Qubits, strength)) ? 0 : null;
    }

    public void Add(Calibration calibration)
    {
        foreach (var cluster in Fresh(calibration))
            series.TryAdd(KeyOf(cluster).ToString(), new Series([], []));
        foreach (var (part, readings) in All)
        {
            if (Reading(calibration, part, readings.Values.LastOrDefault()) is { } reading)
                readings.Add(calibration.MeasuredAt!.Value, reading);
        }
    }

    /// <summary>A cluster's earlier readings, from the oldest.</summary>
    public List<double> Before(ReadoutCluster cluster) =>
        [
            .. All.Where(each => ShareAPair(each.Part.Qubits, cluster.Qubits))
                .SelectMany(each => each.Series.Times.Zip(each.Series.Values, (time, value) => (time, value)))
                .Where(reading => reading.time < cluster.MeasuredAt)
                .Order()
                .Select(reading => reading.value),
        ];
}
