using SpamPipeline.Core.Calibrations.Results;
using SpamPipeline.Core.Protocols.Tables;

namespace SpamPipeline.Core.Protocols.Detector;

/// <summary>The POVMs of qubits and of groups.</summary>
internal static class DetectorTables
{
    public static IEnumerable<TableLayout> Of(Calibration calibration) =>
        [
            TableLayout.OfQubits(
                calibration,
                qubit => qubit.Detector,
                "Detectors",
                ["pi0", "piX", "piY", "piZ"],
                detector => [detector.Pi0, detector.PiX, detector.PiY, detector.PiZ]
            ),
            new(
                "Detectors of groups",
                ["qubits", .. Column.Rates("non-classical", "crosstalk"), "error of a coefficient"],
                (calibration.Detectors ?? []).Select(Row)
            ),
        ];

    private static TableRow Row(GroupDetector group) =>
        TableRow.Of(group, Cell.Of(group.Qubits), group.NonClassical, group.Crosstalk, group.StdError);
}
