using SpamPipeline.Core.Calibrations.Results;
using SpamPipeline.Core.Protocols.Tables;
using SpamPipeline.Core.Text;

namespace SpamPipeline.Core.Protocols.Repeat;

/// <summary>What repeated reads found, and how that compared with CNOTs.</summary>
internal static class RepeatTables
{
    public static IEnumerable<TableLayout> Of(Calibration calibration) =>
        [
            TableLayout.OfQubits(
                calibration,
                qubit => qubit.Repeat,
                "Repeated reads",
                [.. Column.Rates("preparation", "leaked", "misread 0", "misread 1", "excitation", "relaxation"), "fit"],
                Cells
            ),
            TableLayout.OfQubits(
                calibration,
                qubit => qubit.CrossCheck,
                "Preparation error by each method, when last run together",
                [.. Column.Rates("separate", "repeat"), "agreement"],
                check => [check.Separate, check.Repeat, Json.Name(check.Agreement)]
            ),
        ];

    private static Cell[] Cells(RepeatEstimates repeat) =>
        [
            repeat.Preparation,
            repeat.Leaked,
            repeat.Readout0,
            repeat.Readout1,
            repeat.Excitation,
            repeat.Relaxation,
            repeat.Fits ? "ok" : "poor",
        ];
}
