using System.Globalization;
using SpamPipeline.Core.Text;

namespace SpamPipeline.Core.Formats.Calibrations;

/// <summary>Our CSV export: a row for each qubit.</summary>
internal static class CalibrationCsv
{
    private const string Header =
        "qubit,status,measuredAt,spam0,spam0StdError,spam1,spam1StdError,preparation,preparationStdError,"
        + "preparationLower,preparationUpper,preparationMeasuredAt,"
        + "readout0,readout0StdError,readout1,readout1StdError,"
        + "readout0Lower,readout0Upper,readout1Lower,readout1Upper";

    /// <summary>Each set of columns is written only if some qubit needs one of them.</summary>
    private static readonly Column[][] OptionalSets =
    [
        [
            Mark("simulated", qubit => qubit.Simulated is true),
            Mark("preparationSimulated", qubit => qubit.PreparationSimulated is true),
        ],
        [Mark("preparationReported", qubit => qubit.PreparationReported is true)],
        [
            Mark("undated", qubit => qubit.Undated is true),
            Mark("preparationUndated", qubit => qubit.PreparationUndated is true),
        ],
        [Mark("uncalibratedGates", qubit => qubit.UncalibratedGates)],
        [Figure("leaked", qubit => qubit.Leaked?.Value), Figure("leakedStdError", qubit => qubit.Leaked?.StdError)],
    ];

    /// <summary>Numbers, times and fixed words only, so no cell needs quoting and none can be a formula.</summary>
    public static string Write(Calibration calibration)
    {
        bool IsUsed(Column column) => calibration.Qubits.Any(column.IsNeeded);
        var optional = OptionalSets.Where(set => set.Any(IsUsed)).SelectMany(set => set).ToList();
        var header = Header + string.Concat(optional.Select(column => $",{column.Name}"));
        var rows = calibration.Qubits.Select(qubit => Row(qubit, calibration) + Cells(qubit, optional));
        return string.Join('\n', rows.Prepend(header)) + "\n";
    }

    private static Column Mark(string name, Func<QubitCalibration, bool?> of) =>
        new(name, qubit => YesOrNo(of(qubit)), qubit => of(qubit) is true);

    private static Column Figure(string name, Func<QubitCalibration, double?> of) =>
        new(name, qubit => Number(of(qubit)), qubit => of(qubit) is not null);

    private static string Cells(QubitCalibration qubit, List<Column> columns) =>
        string.Concat(columns.Select(column => $",{column.Cell(qubit)}"));

    private static string YesOrNo(bool? mark) =>
        mark switch
        {
            true => "yes",
            false => "no",
            null => "",
        };

    private static string Row(QubitCalibration qubit, Calibration calibration) =>
        string.Join(
            ',',
            Number(qubit.Qubit),
            Json.Name(qubit.Status),
            Time(qubit.MeasuredAt ?? calibration.MeasuredAt),
            ValueAndError(qubit.Spam0),
            ValueAndError(qubit.Spam1),
            ValueAndError(qubit.Preparation),
            Number(qubit.Preparation?.Lower),
            Number(qubit.Preparation?.Upper),
            Time(qubit.Preparation?.MeasuredAt),
            ValueAndError(qubit.Readout0),
            ValueAndError(qubit.Readout1),
            Number(qubit.Readout0?.Lower),
            Number(qubit.Readout0?.Upper),
            Number(qubit.Readout1?.Lower),
            Number(qubit.Readout1?.Upper)
        );

    private static string Number(double? value) => value?.ToString("R", CultureInfo.InvariantCulture) ?? "";

    private static string Time(DateTimeOffset? time) => time is { } known ? UtcTimeConverter.Format(known) : "";

    private static string ValueAndError(Estimate? estimate) =>
        $"{Number(estimate?.Value)},{Number(estimate?.StdError)}";

    private sealed record Column(
        string Name,
        Func<QubitCalibration, string> Cell,
        Func<QubitCalibration, bool> IsNeeded
    );
}
