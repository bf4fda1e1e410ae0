using SpamPipeline.Core.Protocols.Tables;
using SpamPipeline.Core.Text;

namespace SpamPipeline.Core.Protocols.Separate;

/// <summary>δ_SP under each assumption about the CNOT, and the couplers' errors.</summary>
internal static class SeparateTables
{
    public static IEnumerable<TableLayout> Of(Calibration calibration) =>
        [
            new(
                "Preparation error by each estimator",
                ["qubit", "ancilla", .. Column.Rates("extrapolated", "symmetric", "uncorrelated", "idealGate")],
                calibration.Qubits.Where(qubit => qubit.Separate is not null).Select(Row)
            ),
            new(
                "Couplers",
                ["qubits", Column.Rate("CNOT error"), "status"],
                (calibration.Couplers ?? []).Where(IsMeasuredOrBroken).Select(Row)
            ),
        ];

    private static bool IsMeasuredOrBroken(CouplerCalibration coupler) =>
        coupler.Error is not null || coupler.Status == CouplerStatus.Broken;

    private static TableRow Row(QubitCalibration qubit)
    {
        var found = qubit.Separate!;
        return new TableRow(
            qubit.Preparation?.MeasuredAt ?? qubit.MeasuredAt,
            qubit.PreparationSimulated,
            [qubit.Qubit, found.Ancilla, found.Extrapolated, found.Symmetric, found.Uncorrelated, found.IdealGate]
        );
    }

    private static TableRow Row(CouplerCalibration coupler) =>
        new(
            coupler.Error?.MeasuredAt ?? coupler.MeasuredAt,
            coupler.Simulated,
            [Cell.Of(coupler.Qubits), coupler.Error, Json.Name(coupler.Status)]
        );
}
