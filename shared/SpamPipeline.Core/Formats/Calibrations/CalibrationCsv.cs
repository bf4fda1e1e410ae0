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

    /// <summary>Written only if a value is simulated.</summary>
    private const string MarksHeader = ",simulated,preparationSimulated";

    /// <summary>Numbers, times and fixed words only, so no cell needs quoting and none can be a formula.</summary>
    public static string Write(Calibration calibration)
    {
        var hasMarks = calibration.Qubits.Any(qubit => qubit.Simulated is true || qubit.PreparationSimulated is true);
        var header = hasMarks ? Header + MarksHeader : Header;
        var rows = calibration.Qubits.Select(qubit => Row(qubit, calibration) + (hasMarks ? Marks(qubit) : ""));
        return string.Join('\n', rows.Prepend(header)) + "\n";
    }

    private static string Marks(QubitCalibration qubit) =>
        $",{YesOrNo(qubit.Simulated)},{YesOrNo(qubit.PreparationSimulated)}";

    private static string YesOrNo(bool? mark) => mark is true ? "yes" : "no";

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
}
