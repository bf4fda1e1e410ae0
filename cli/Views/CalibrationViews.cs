using SpamPipeline.Core.Text;
using SpamPipeline.Service.Calibrations;
using SpamPipeline.Service.Drift;

namespace SpamPipeline.Cli.Views;

/// <summary>Calibrations and their drift as a person reads them.</summary>
internal static class CalibrationViews
{
    private static readonly string[] QubitHeadings =
    [
        "spam0",
        "spam1",
        "preparation",
        "95% interval",
        "readout0",
        "95% interval",
        "readout1",
        "95% interval",
        "status",
    ];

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
        terminal.Table(["qubit", .. QubitHeadings], calibration.Qubits, qubit =>
            QubitRow($"{qubit.Qubit}", qubit, calibration.MeasuredAt)
        );
        if (calibration.Qubits.Any(HasValueAtBoundary))
            terminal.Line("* At the edge of its physical range.");

        var broken = (calibration.Couplers ?? []).Where(coupler => coupler.Status == CouplerStatus.Broken).ToList();
        if (broken.Count > 0)
            terminal.Line($"Broken couplers: {Cells.Pairs(broken.Select(coupler => coupler.Qubits))}");
        ProtocolViews.All(terminal, calibration);
        terminal.Warnings(calibration.Warnings);
    }

    public static void History(Terminal terminal, IEnumerable<QubitCalibration> readings) =>
        terminal.Table(["measured", .. QubitHeadings], readings, qubit =>
            QubitRow(Cells.Time(qubit.MeasuredAt), qubit, qubit.MeasuredAt)
        );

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

    private static bool HasValueAtBoundary(QubitCalibration qubit)
    {
        Estimate?[] values = [qubit.Spam0, qubit.Spam1, qubit.Preparation, qubit.Readout0, qubit.Readout1];
        return values.Any(value => value is { AtBoundary: true });
    }

    private static string[] QubitRow(string label, QubitCalibration qubit, DateTimeOffset? current) =>
        [
            label,
            Cells.Estimate(qubit.Spam0),
            Cells.Estimate(qubit.Spam1),
            Cells.Estimate(qubit.Preparation),
            Cells.Interval(qubit.Preparation?.Lower, qubit.Preparation?.Upper),
            Cells.Estimate(qubit.Readout0),
            Cells.Interval(qubit.Readout0?.Lower, qubit.Readout0?.Upper),
            Cells.Estimate(qubit.Readout1),
            Cells.Interval(qubit.Readout1?.Lower, qubit.Readout1?.Upper),
            Status(qubit, current),
        ];

    private static string Status(QubitCalibration qubit, DateTimeOffset? current)
    {
        var reason = qubit.Reason is null ? "" : $": {qubit.Reason}";
        var carriedOver = qubit.MeasuredAt == current ? "" : $" (from {Cells.Time(qubit.MeasuredAt)})";
        var reported = qubit.PreparationReported is true ? ", preparation as reported" : "";
        var method = qubit.PreparationSource is { } source ? $", preparation by {Json.Name(source.Method)}" : "";
        var uncalibrated = qubit.UncalibratedGates is true ? ", uncalibrated gates" : "";
        return Json.Name(qubit.Status) + reason + reported + method + uncalibrated + carriedOver;
    }
}
