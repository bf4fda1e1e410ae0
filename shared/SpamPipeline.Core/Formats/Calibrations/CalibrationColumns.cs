using SpamPipeline.Core.Formats.Ibm;
using SpamPipeline.Core.Text;

namespace SpamPipeline.Core.Formats.Calibrations;

/// <summary>Finds the cells of a calibration table by our names for its columns, and knows which were used.</summary>
internal sealed class CalibrationColumns(CsvRow header)
{
    private readonly string[] _names = Array.ConvertAll(header.Cells, Spelling.Plain);
    private readonly Dictionary<string, int> _found = [];
    private readonly Dictionary<string, bool> _isFilled = [];
    private readonly HashSet<int> _used = [];

    public bool Has(params string[] ourNames) => ourNames.All(name => Column(name) >= 0);

    public bool HasPlain(string plainName) => _names.Contains(plainName);

    /// <summary>
    /// A column that only seems to be the time, since it has another name and other values, is left unused. Where
    /// qubits repeat, the only column of times tells their rows apart, whatever its name.
    /// </summary>
    public void CheckTimes(IReadOnlyList<CsvRow> rows)
    {
        var named = Column("measuredAt");
        if (HasPlain("measuredat") || (named >= 0 && rows.All(row => row[named] == "" || IsTime(row[named]))))
            return;
        var qubit = Column("qubit");
        var isHistory = rows.DistinctBy(row => row[qubit]).Count() < rows.Count;
        var ofTimes = Enumerable.Range(0, _names.Length).Where(column => rows.All(row => IsTime(row[column])));
        _found["measuredAt"] = isHistory && ofTimes.ToList() is [var only] ? only : -1;
    }

    /// <summary>The headers of the columns that hold a value and were never read, but for pandas' index.</summary>
    public IEnumerable<string> Unread(IReadOnlyList<CsvRow> rows)
    {
        foreach (var (column, name) in header.Cells.Index())
        {
            var isIndex = column == 0 && _names[column] is "" or "unnamed0";
            var isHarmless = isIndex || ColumnNames.IsOrdinary(name);
            if (!_used.Contains(column) && !isHarmless && rows.Any(row => row[column].Length > 0))
                yield return name.Length > 0 ? name : $"number {column + 1}";
        }
    }

    public string? Text(CsvRow row, string ourName)
    {
        var cell = row[Use(ourName)];
        return cell.Length > 0 ? cell : null;
    }

    /// <summary>A rate with the columns that are named after it, such as spam0StdError.</summary>
    public Estimate? Rate(CsvRow row, string ourName)
    {
        if (Fraction(row, ourName) is not { } value)
            return null;
        return new Estimate(value, Fraction(row, ourName + "StdError"))
        {
            Lower = Fraction(row, ourName + "Lower"),
            Upper = Fraction(row, ourName + "Upper"),
            MeasuredAt = Time(row, ourName + "MeasuredAt"),
        };
    }

    /// <summary>A provider's figure that a row can do without. A word in its place means that there is none.</summary>
    public double? Figure(CsvRow row, string ourName)
    {
        try
        {
            return Fraction(row, ourName);
        }
        catch (InvalidInputException)
        {
            return null;
        }
    }

    /// <summary>
    /// A gate's error. IBM's download leaves that of a failed gate blank, where its API gives 1. A column that is blank
    /// throughout says nothing.
    /// </summary>
    public double? GateError(CsvRow row, string ourName, IReadOnlyList<CsvRow> rows)
    {
        if (Text(row, ourName) is not null)
            return Figure(row, ourName);
        if (!_isFilled.TryGetValue(ourName, out var isFilled))
            _isFilled[ourName] = isFilled = rows.Any(other => Text(other, ourName) is not null);
        return isFilled ? IbmGate.ErrorOfBroken : null;
    }

    public DateTimeOffset? Time(CsvRow row, string ourName) => Text(row, ourName) is { } time ? ParseTime(time) : null;

    public bool IsOperational(CsvRow row) => YesOrNo(row, "operational") ?? true;

    /// <summary>True for yes, and else null, as a calibration holds it.</summary>
    public bool? Mark(CsvRow row, string ourName) => YesOrNo(row, ourName) is true ? true : null;

    /// <summary>
    /// A spreadsheet translates true and false, and a word that is not understood must not pass for a working qubit.
    /// </summary>
    public bool? YesOrNo(CsvRow row, string ourName)
    {
        var cell = Text(row, ourName) ?? "";
        return cell.ToLowerInvariant() switch
        {
            "" => null,
            "yes" or "true" or "1" or "1.0" or "1,0" => true,
            "no" or "false" or "0" or "0.0" or "0,0" => false,
            _ => throw new InvalidInputException($"{ourName} is {Require.Quote(cell)}; write yes or no."),
        };
    }

    private static DateTimeOffset ParseTime(string cell) => UnixTime.Parse(cell) ?? UtcTimeConverter.Parse(cell);

    private static bool IsTime(string cell)
    {
        try
        {
            _ = ParseTime(cell);
            return true;
        }
        catch (InvalidInputException)
        {
            return false;
        }
    }

    /// <summary>A header such as "spam0 (%)" puts its whole column in percent.</summary>
    private double? Fraction(CsvRow row, string ourName)
    {
        var column = Use(ourName);
        var number = row.Number(column);
        var isStillPercent = header[column].Contains('%') && !row[column].EndsWith('%');
        return isStillPercent ? number / 100 : number;
    }

    private int Use(string ourName)
    {
        var column = Column(ourName);
        _used.Add(column);
        return column;
    }

    private int Column(string ourName)
    {
        if (_found.TryGetValue(ourName, out var known))
            return known;
        var name = Array.Find(ColumnNames.Of(ourName), HasPlain);
        Require.That(
            _names.Count(other => other == name) <= 1,
            $"Line {header.Line} has two columns named {name}; keep one."
        );
        return _found[ourName] = Array.IndexOf(_names, name);
    }
}
