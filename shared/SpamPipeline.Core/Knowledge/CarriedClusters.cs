using SpamPipeline.Core.Calibrations.Results;

namespace SpamPipeline.Core.Knowledge;

/// <summary>Carries clusters forward until a newer search looks at their qubits, and keeps them disjoint.</summary>
internal static class CarriedClusters
{
    /// <summary>A search says nothing of a cluster that is this many times weaker than it could detect.</summary>
    private const double BlindFactor = 2;

    /// <summary>Gives the merged calibration the clusters of its two sources, whose parts must be dated.</summary>
    public static Calibration Into(Calibration merged, Calibration fresh, Calibration earlier)
    {
        var searches = Searches(fresh, earlier);
        var ofEarlier = (earlier.Clusters ?? []).Where(cluster => !IsMeasuredAnew(cluster, fresh));
        var current = (fresh.Clusters ?? []).Concat(ofEarlier).Where(cluster => !IsSuperseded(cluster, searches));

        var kept = new List<ReadoutCluster>();
        var displaced = new List<ReadoutCluster>();
        foreach (var cluster in current.OrderByDescending(cluster => cluster.MeasuredAt))
        {
            var overlaps = kept.Exists(newer => newer.Qubits.Any(cluster.Qubits.Contains));
            (overlaps ? displaced : kept).Add(cluster);
        }

        return merged with
        {
            Qubits = [.. merged.Qubits.Select(qubit => ClusterContradictions.Noting(qubit, displaced))],
            Clusters = kept.Count == 0 ? null : kept,
            ClusterSearches = searches.Count == 0 ? null : searches,
        };
    }

    /// <summary>An empty list of clusters is a search that found none.</summary>
    public static Calibration WithImpliedSearch(Calibration calibration)
    {
        if (calibration is not { Clusters: [], ClusterSearches: null, Qubits.Count: > 1 })
            return calibration;
        var search = new ClusterSearch { Qubits = [.. calibration.Qubits.Select(qubit => qubit.Qubit)] };
        return calibration with { ClusterSearches = [search] };
    }

    /// <summary>Whether a search would have had a fair chance to find a cluster of these qubits.</summary>
    public static bool CouldShow(ClusterSearch search, IEnumerable<int> qubits, double? strength) =>
        search.UntestedPairs is null
        && qubits.All(search.Qubits.Contains)
        && !(DetectableStrength(search) > BlindFactor * strength);

    /// <summary>An error that changes with another qubit's state lies half of that change from its mean.</summary>
    public static double DetectableStrength(ClusterSearch search) => (search.Detectable ?? 0) / 2;

    private static bool IsSuperseded(ReadoutCluster cluster, List<ClusterSearch> searches) =>
        searches.Exists(search => search.MeasuredAt > cluster.MeasuredAt && CouldShow(search, cluster));

    /// <summary>Of two measurements at one time, the fresh one wins.</summary>
    private static bool IsMeasuredAnew(ReadoutCluster cluster, Calibration fresh) =>
        (fresh.ClusterSearches ?? []).Any(search =>
            !(search.MeasuredAt < cluster.MeasuredAt) && CouldShow(search, cluster)
        );

    private static bool CouldShow(ClusterSearch search, ReadoutCluster cluster) =>
        CouldShow(search, cluster.Qubits, cluster.Strength?.Value);

    /// <summary>From the newest, without those whose qubits a newer one all holds.</summary>
    private static List<ClusterSearch> Searches(Calibration fresh, Calibration earlier)
    {
        var kept = new List<ClusterSearch>();
        var all = (fresh.ClusterSearches ?? []).Concat(earlier.ClusterSearches ?? []);
        foreach (var search in all.OrderByDescending(search => search.MeasuredAt))
        {
            if (!kept.Exists(newer => !search.Qubits.Except(newer.Qubits).Any()))
                kept.Add(search);
        }

        return kept;
    }
}
