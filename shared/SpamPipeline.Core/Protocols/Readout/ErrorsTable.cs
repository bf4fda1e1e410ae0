using SpamPipeline.Core.Protocols.Tables;
using SpamPipeline.Core.Text;

namespace SpamPipeline.Core.Protocols.Readout;

/// <summary>Each qubit's errors, whichever protocol or file gave them.</summary>
internal static class ErrorsTable
{
    public static IReadOnlyList<Column> Columns { get; } =
    [.. Column.Rates("spam0", "spam1", "preparation", "readout0", "readout1"), "status"];

    public static IEnumerable<TableLayout> Of(Calibration calibration) =>
        [new("Errors", ["qubit", .. Columns], calibration.Qubits.Select(Row))];

    public static Cell[] Cells(QubitCalibration qubit) =>
        [qubit.Spam0, qubit.Spam1, qubit.Preparation, qubit.Readout0, qubit.Readout1, Status(qubit)];

    private static TableRow Row(QubitCalibration qubit) =>
        new(qubit.MeasuredAt, qubit.Simulated, [qubit.Qubit, .. Cells(qubit)]);

    private static string Status(QubitCalibration qubit)
    {
        var reason = qubit.Reason is null ? "" : $": {qubit.Reason}";
        var reported = qubit.PreparationReported is true ? ", preparation as reported" : "";
        var method = qubit.PreparationSource is { } source ? $", preparation by {Json.Name(source.Method)}" : "";
        var uncalibrated = qubit.UncalibratedGates is true ? ", uncalibrated gates" : "";
        return Json.Name(qubit.Status) + reason + reported + method + uncalibrated;
    }
}
