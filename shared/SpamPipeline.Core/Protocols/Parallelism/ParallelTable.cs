using SpamPipeline.Core.Calibrations.Results;
using SpamPipeline.Core.Protocols.Tables;

namespace SpamPipeline.Core.Protocols.Parallelism;

/// <summary>Each qubit in each of the three modes.</summary>
internal static class ParallelTable
{
    private static readonly Column[] Columns =
    [
        "qubit",
        "mode",
        .. Column.Rates("spam0", "spam1"),
        "x0/z0",
        "y0/z0",
        "chance if alike",
    ];

    public static IEnumerable<TableLayout> Of(Calibration calibration) =>
        [new("Measured together, in groups and alone", Columns, calibration.Qubits.SelectMany(Rows))];

    private static TableRow[] Rows(QubitCalibration qubit)
    {
        if (qubit.Parallel is not { } parallel)
            return [];

        TableRow Row(string name, ModeEstimates mode, double? chance = null) =>
            TableRow.Of(qubit, parallel, name, mode.Spam0, mode.Spam1, mode.TiltX, mode.TiltY, chance);

        return
        [
            Row("together", parallel.Together, parallel.AgreementProbability),
            Row("grouped", parallel.Grouped),
            Row("alone", parallel.Alone),
        ];
    }
}
