using System.Globalization;
using SpamPipeline.Core.Text;

namespace SpamPipeline.Core.Formats.Calibrations;

/// <summary>Reads the rows of a calibration table by the names in its header.</summary>
internal sealed class CalibrationColumns(CsvRow header)
{
    private static readonly string[] Spam0 = ["spam0", "probmeas1prep0"];
    private static readonly string[] Spam1 = ["spam1", "probmeas0prep1"];

    private readonly Dictionary<string, int> _found = [];

    public static bool IsHeader(CsvRow row) => row.HasColumn("qubit") && row.HasColumn(Spam0) && row.HasColumn(Spam1);

    public QubitCalibration ReadQubit(CsvRow row)
    {
        var qubit = QubitNumber(row[Column("qubit")]);
        var spam0 = Rate(row, Spam0);
        var spam1 = Rate(row, Spam1);
        var operational = Operational(row[Column("operational")]);
        var status = Json.Choice<QubitStatus>(Filled(row, "status"), "status");
        var working = operational && status != QubitStatus.Dead;
        return CalibrationFile.Reported(qubit, spam0?.Value, spam1?.Value, working) with
        {
            Spam0 = spam0,
            Spam1 = spam1,
            Preparation = Rate(row, "preparation"),
            MeasuredAt = Time(row, "measuredat"),
        };
    }

    /// <summary>Reads 3, Q3, 3.0 or 3,0.</summary>
    private static int QubitNumber(string cell)
    {
        var digits = cell.TrimStart('Q', 'q').Replace(',', '.');
        var isNumber = double.TryParse(
            digits,
            NumberStyles.AllowDecimalPoint,
            CultureInfo.InvariantCulture,
            out var qubit
        );
        Require.That(
            isNumber && double.IsInteger(qubit) && qubit < int.MaxValue,
            $"{Require.Quote(cell)} is not a qubit's number."
        );
        return (int)qubit;
    }

    /// <summary>
    /// A spreadsheet translates true and false, and a word that is not understood must not pass for a working qubit.
    /// </summary>
    private static bool Operational(string cell) =>
        cell.ToLowerInvariant() switch
        {
            "" or "yes" or "true" or "1" or "1.0" or "1,0" => true,
            "no" or "false" or "0" or "0.0" or "0,0" => false,
            _ => throw new InvalidInputException($"operational is {Require.Quote(cell)}; write yes or no."),
        };

    /// <summary>
    /// A rate with the columns that are named after it, such as spam0StdError. Our own name is first.
    /// </summary>
    private Estimate? Rate(CsvRow row, params string[] names)
    {
        if (Fraction(row, names) is not { } value)
            return null;
        var ourName = names[0];
        return new Estimate(value, Fraction(row, ourName + "stderror"))
        {
            Lower = Fraction(row, ourName + "lower"),
            Upper = Fraction(row, ourName + "upper"),
            MeasuredAt = Time(row, ourName + "measuredat"),
        };
    }

    /// <summary>A header such as "spam0 (%)" puts its whole column in percent.</summary>
    private double? Fraction(CsvRow row, params string[] names)
    {
        var column = Column(names);
        var number = row.Number(column);
        var isStillPercent = header[column].Contains('%') && !row[column].EndsWith('%');
        return isStillPercent ? number / 100 : number;
    }

    private DateTimeOffset? Time(CsvRow row, string name) =>
        Filled(row, name) is { } time ? UtcTimeConverter.Parse(time) : null;

    private string? Filled(CsvRow row, string name)
    {
        var cell = row[Column(name)];
        return cell.Length > 0 ? cell : null;
    }

    private int Column(params string[] names)
    {
        var ourName = names[0];
        if (!_found.ContainsKey(ourName))
            _found[ourName] = header.Column(names);
        return _found[ourName];
    }
}
