using SpamPipeline.Core.Calibrations.Results;

namespace SpamPipeline.Cli.Views;

/// <summary>The clusters of correlated readout as a person reads them.</summary>
internal static class ClusterView
{
    public static void All(Terminal terminal, Calibration calibration)
    {
        foreach (var search in calibration.ClusterSearches ?? [])
            Search(terminal, calibration, search);
        foreach (var cluster in calibration.Clusters ?? [])
            One(terminal, cluster);
    }

    /// <summary>The searches of the calibration's own sweep, without the matrices.</summary>
    public static void Found(Terminal terminal, Calibration calibration)
    {
        var searches = calibration.ClusterSearches ?? [];
        foreach (var search in searches.Where(search => search.MeasuredAt == calibration.MeasuredAt))
            Search(terminal, calibration, search);
    }

    private static void Search(Terminal terminal, Calibration calibration, ClusterSearch search)
    {
        var found = (calibration.Clusters ?? []).Count(cluster => cluster.Qubits.All(search.Qubits.Contains));
        var reach = search.Detectable is { } least ? $"; a change of {least:F3} in an error would show" : "";
        terminal.Line(
            $"Clusters among the {search.Qubits.Count} qubits searched at {Cells.Time(search.MeasuredAt)}: "
                + $"{found}{reach}"
        );
    }

    private static void One(Terminal terminal, ReadoutCluster cluster)
    {
        string Bits(int state) => Convert.ToString(state, 2).PadLeft(cluster.Qubits.Count, '0');
        terminal.Line(
            $"Cluster {string.Join(',', cluster.Qubits)}, the first as the rightmost bit: strength "
                + $"{Cells.Estimate(cluster.Strength)}, measured at {Cells.Time(cluster.MeasuredAt)}"
        );
        var states = Enumerable.Range(0, cluster.Matrix.Length);
        terminal.Table(["read \\ prepared", .. states.Select(Bits)], states, read =>
            [Bits(read), .. cluster.Matrix[read].Select(entry => $"{entry:F4}")]
        );
    }
}
