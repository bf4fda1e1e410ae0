using System.Globalization;
using SpamPipeline.Core.Text;

namespace SpamPipeline.Core.Formats.Calibrations;

/// <summary>A row for each qubit: our own columns, or those of IBM's downloads.</summary>
internal static class CalibrationCsv
{
    private static readonly string[] Spam0 = ["spam0", "probmeas1prep0"];
    private static readonly string[] Spam1 = ["spam1", "probmeas0prep1"];

    public static Calibration Read(string text)
    {
        var table = Csv.Open(text, row => row.Column("qubit") >= 0 && row.Column(Spam0) >= 0 && row.Column(Spam1) >= 0)
            ?? throw new InvalidInputException(
                "The calibration is neither JSON nor a table with the columns qubit, spam0 and spam1, or IBM's Qubit, Prob meas1 prep0 and Prob meas0 prep1."
            );
        var columns = new Dictionary<string, int>();
        int Column(params string[] names) =>
            columns.TryGetValue(names[0], out var known) ? known : columns[names[0]] = table.Header!.Column(names);
        var qubits = new List<QubitCalibration>();
        foreach (var row in table.Rows.Take(Limits.DeviceQubits + 1))
        {
            // A header such as "spam0 (%)" puts its whole column in percent.
            double? Fraction(int column) =>
                row.Number(column) / (table.Header![column].Contains('%') && !row[column].EndsWith('%') ? 100 : 1);
            Estimate? Rate(params string[] names) =>
                Fraction(Column(names)) is { } value
                    ? new Estimate(value, Fraction(Column(names[0] + "stderror")))
                    {
                        Lower = Fraction(Column(names[0] + "lower")),
                        Upper = Fraction(Column(names[0] + "upper")),
                        MeasuredAt = Time(names[0] + "measuredat"),
                    }
                    : null;
            DateTimeOffset? Time(string name) =>
                row[Column(name)] is { Length: > 0 } time ? UtcTimeConverter.Parse(time) : null;

            row.Within(() =>
            {
                var name = row[Column("qubit")];
                Require.That(
                    double.TryParse(
                        name.TrimStart('Q', 'q').Replace(',', '.'),
                        NumberStyles.AllowDecimalPoint,
                        CultureInfo.InvariantCulture,
                        out var qubit
                    )
                        && double.IsInteger(qubit)
                        && qubit < int.MaxValue,
                    $"{Require.Quote(name)} is not a qubit's number."
                );
                var (spam0, spam1) = (Rate(Spam0), Rate(Spam1));
                var working =
                    Operational(row[Column("operational")])
                    & Json.Choice<QubitStatus>(
                        row[Column("status")] is { Length: > 0 } status ? status : null,
                        "status"
                    ) != QubitStatus.Dead;
                qubits.Add(
                    CalibrationFile.Reported((int)qubit, spam0?.Value, spam1?.Value, working) with
                    {
                        Spam0 = spam0,
                        Spam1 = spam1,
                        Preparation = Rate("preparation"),
                        MeasuredAt = Time("measuredat"),
                    }
                );
            });
        }

        return new Calibration { Qubits = qubits, MeasuredAt = qubits.Max(qubit => qubit.MeasuredAt) };
    }

    /// <summary>Numbers, times and fixed words only, so no cell needs quoting and none can be a formula.</summary>
    public static string Write(Calibration calibration)
    {
        static string Number(double? value) => value?.ToString("R", CultureInfo.InvariantCulture) ?? "";
        static string Time(DateTimeOffset? time) => time is { } known ? UtcTimeConverter.Format(known) : "";
        static string Rate(Estimate? estimate) => $"{Number(estimate?.Value)},{Number(estimate?.StdError)}";
        const string Header =
            "qubit,status,measuredAt,spam0,spam0StdError,spam1,spam1StdError,preparation,preparationStdError,"
            + "preparationLower,preparationUpper,preparationMeasuredAt,readout0,readout0StdError,readout1,readout1StdError\n";
        return Header
            + string.Concat(
                calibration.Qubits.Select(qubit =>
                    string.Join(
                        ',',
                        Number(qubit.Qubit),
                        Json.Name(qubit.Status),
                        Time(qubit.MeasuredAt ?? calibration.MeasuredAt),
                        Rate(qubit.Spam0),
                        Rate(qubit.Spam1),
                        Rate(qubit.Preparation),
                        Number(qubit.Preparation?.Lower),
                        Number(qubit.Preparation?.Upper),
                        Time(qubit.Preparation?.MeasuredAt),
                        Rate(qubit.Readout0),
                        Rate(qubit.Readout1)
                    ) + "\n"
                )
            );
    }

    /// <summary>A spreadsheet translates true and false, and a word that is not understood must not pass for a working qubit.</summary>
    private static bool Operational(string cell) =>
        cell.ToLowerInvariant() switch
        {
            "" or "yes" or "true" or "1" or "1.0" or "1,0" => true,
            "no" or "false" or "0" or "0.0" or "0,0" => false,
            _ => throw new InvalidInputException($"operational is {Require.Quote(cell)}; write yes or no."),
        };
}
