using SpamPipeline.Core.Calibrations.Results;
using SpamPipeline.Core.Protocols.Tables;

namespace SpamPipeline.Core.Protocols.Crosstalk;

/// <summary>The searches for clusters, the clusters, and each one's matrix.</summary>
internal static class CrosstalkTables
{
    public static IEnumerable<TableLayout> Of(Calibration calibration)
    {
        var clusters = calibration.Clusters ?? [];
        return
        [
            new(
                "Searches for clusters",
                ["qubits searched", "clusters", Column.Rate("least change that would show")],
                (calibration.ClusterSearches ?? []).Select(search => Row(search, clusters))
            ),
            new(
                "Clusters",
                ["cluster", Column.Rate("strength")],
                clusters.Select(cluster => TableRow.Of(cluster, Cell.Of(cluster.Qubits), cluster.Strength))
            ),
            .. clusters.Select(Matrix),
        ];
    }

    private static TableRow Row(ClusterSearch search, IReadOnlyList<ReadoutCluster> clusters)
    {
        var found = clusters.Count(cluster => cluster.Qubits.All(search.Qubits.Contains));
        return new TableRow(search.MeasuredAt, search.Simulated, [search.Qubits.Count, found, search.Detectable]);
    }

    private static TableLayout Matrix(ReadoutCluster cluster)
    {
        var states = cluster.Matrix.Select((_, state) => Convert.ToString(state, 2).PadLeft(cluster.Qubits.Count, '0'));
        var strength = FormattableString.Invariant($"strength {cluster.Strength?.Value:F4}");
        return new TableLayout(
            $"Cluster {string.Join(',', cluster.Qubits)}, the first as the rightmost bit: {strength}",
            ["read \\ prepared", .. states.Select(Column.Rate)],
            states.Zip(cluster.Matrix, (read, row) =>
                TableRow.Of(cluster, [read, .. row.Select(rate => new Cell(Number: rate))])
            )
        );
    }
}
