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

    /// <summary>Each set of columns is written only if some qubit has one of its marks.</summary>
    private static readonly Mark[][] MarkSets =
    [
        [
            new("simulated", qubit => qubit.Simulated is true),
            new("preparationSimulated", qubit => qubit.PreparationSimulated is true),
        ],
        [new("preparationReported", qubit => qubit.PreparationReported is true)],
        [new("uncalibratedGates", qubit => qubit.UncalibratedGates)],
    ];

    /// <summary>Numbers, times and fixed words only, so no cell needs quoting and none can be a formula.</summary>
    public static string Write(Calibration calibration)
    {
        bool IsUsed(Mark mark) => calibration.Qubits.Any(qubit => mark.Of(qubit) is true);
        var marks = MarkSets.Where(set => set.Any(IsUsed)).SelectMany(set => set).ToList();
        var header = Header + string.Concat(marks.Select(mark => $",{mark.Name}"));
        var rows = calibration.Qubits.Select(qubit => Row(qubit, calibration) + Marks(qubit, marks));
        return string.Join('\n', rows.Prepend(header)) + "\n";
    }

    private static string Marks(QubitCalibration qubit, List<Mark> marks) =>
        string.Concat(marks.Select(mark => $",{YesOrNo(mark.Of(qubit))}"));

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

    private sealed record Mark(string Name, Func<QubitCalibration, bool?> Of);
}
