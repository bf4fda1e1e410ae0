using SpamPipeline.Core.Protocols;
using SpamPipeline.Core.Protocols.Readout;
using SpamPipeline.Core.Protocols.Tables;
using SpamPipeline.Core.Text;
using SpamPipeline.Service.Calibrations;
using SpamPipeline.Service.Drift;

namespace SpamPipeline.Cli.Views;

/// <summary>Calibrations and their drift as a person reads them.</summary>
internal static class CalibrationViews
{
    public static void Calibrations(Terminal terminal, IEnumerable<CalibrationEntry> entries) =>
        terminal.Table(["calibration", "measured", "source", "revised as", "withdrawn"], entries, entry =>
            [
                entry.Id,
                Cells.Time(entry.MeasuredAt),
                Source(entry),
                entry.RevisedAs ?? Cells.Absent,
                entry.WithdrawnAt is null ? Cells.Absent : Cells.Time(entry.WithdrawnAt),
            ]
        );

    public static void Calibration(Terminal terminal, Calibration calibration)
    {
        terminal.Line(
            $"Calibration {calibration.Id} of {calibration.Device}, measured at {Cells.Time(calibration.MeasuredAt)}"
        );
        if (calibration.Source is { } source)
            terminal.Line($"Source: {Json.Name(source)}");
        foreach (var table in ProtocolCatalog.Tables(calibration))
            TableView.Print(terminal, table, calibration.MeasuredAt);
        terminal.Warnings(calibration.Warnings);
    }

    public static void History(Terminal terminal, IEnumerable<QubitCalibration> readings) =>
        TableView.Print(terminal, ["measured", .. ErrorsTable.Columns], [.. readings.Select(HistoryRow)]);

    public static void Alerts(Terminal terminal, IReadOnlyList<Alert> alerts)
    {
        if (alerts.Count == 0)
            terminal.Line("No alerts.");
        foreach (var alert in alerts)
        {
            var labels = $"{Json.Name(alert.Status)} {Json.Name(alert.Severity)} {Json.Name(alert.Kind)}";
            var line = $"{Cells.Time(alert.MeasuredAt)} {alert.Device} {labels}: {alert.Message} {alert.Resolution}";
            var seen = alert.AcknowledgedAt is { } time ? $", acknowledged {Cells.Time(time)}" : "";
            terminal.Line($"{line.TrimEnd()} (id {alert.Id}{seen})");
        }
    }

    private static string Source(CalibrationEntry entry)
    {
        var kind = entry.SweepId is null ? "import" : "sweep";
        return entry.Source is { } source and not CalibrationOrigin.Import ? $"{kind} ({Json.Name(source)})" : kind;
    }

    private static Cell[] HistoryRow(QubitCalibration qubit) =>
        [Cells.Time(qubit.MeasuredAt), .. ErrorsTable.Cells(qubit)];
}
