using SpamPipeline.Core.Text;

namespace SpamPipeline.Core.Formats.Results.Plain;

/// <summary>The parts of a table that has a shot in each row.</summary>
/// <param name="Table">The table.</param>
/// <param name="Headings">One for each column, and empty where there is none.</param>
internal sealed record FrameLayout(CsvTable Table, string[] Headings)
{
    /// <summary>An index shows itself by its third number, which is no bit.</summary>
    private const int RowsThatShowAnIndex = 3;

    private static readonly string[] IndexNames = ["index", "shot", "repetition", "rep", "unnamed0"];

    /// <summary>The columns that number the rows.</summary>
    public int[] Index =>
        Where(column => IndexNames.Contains(CsvRow.PlainName(Headings[column])) || CountsRows(column));

    public int[] Labels => Where(column => CircuitRows.IsLabel(Headings[column]));

    /// <summary>The column that says how often a row occurred, as value_counts() writes it; or null.</summary>
    public int? Weight
    {
        get
        {
            var isSeriesOfTuples = Headings is ["", "", .., not ""] && Headings[..^1].All(name => name.Length == 0);
            var last = Headings.Length - 1;
            return isSeriesOfTuples || CountsTable.NamesCount(Headings[last]) ? last : null;
        }
    }

    /// <summary>The columns that may hold measurements.</summary>
    public int[] Others => [.. Where(column => column != Weight).Except(Index).Except(Labels)];

    /// <summary>Rows of numbers under a header, or rows of bits under none.</summary>
    public static FrameLayout? Find(TextFile file) => FindNamed(file) ?? FindUnnamed(file);

    public int[] Where(Func<int, bool> holds) => [.. Enumerable.Range(0, Headings.Length).Where(holds)];

    /// <summary>The header is the row above the first that holds a measurement.</summary>
    private static FrameLayout? FindNamed(TextFile file)
    {
        foreach (var delimiter in CsvTable.AllDelimiters)
        {
            var table = CsvTable.Find(file.Bytes, row => HoldsNumbers(row) && !IsNumbered(row), $"{delimiter}");
            if (table?.Skipped is not [.., var header] || !IsHeader(header))
                continue;

            // A printed frame has no heading over its index.
            var missing = table.Columns - header.Cells.Length;
            var isPrinted = delimiter == ' ' && missing == 1 && table.Top[0][0] == "0" && IsIndented(file);
            if (missing == 0 || isPrinted)
                return new FrameLayout(table.WithRowAboveAsHeader(), isPrinted ? ["", .. header.Cells] : header.Cells);
        }

        return null;
    }

    private static FrameLayout? FindUnnamed(TextFile file)
    {
        var table = CsvTable.Find(
            file.Bytes,
            row => row.Cells.Length > 1 && row.Cells.All(Cells.IsBit),
            CsvTable.AllDelimiters
        ) ?? CsvTable.Find(file.Bytes, row => row.Cells is [var only] && Cells.IsSpelledBit(only), "\t");
        return table is null ? null : new FrameLayout(table, [.. Enumerable.Repeat("", table.Columns)]);
    }

    private static bool IsIndented(TextFile file) => file.Opening.TrimStart('\r', '\n').StartsWith(' ');

    private static bool IsHeader(CsvRow row) => IsNumbered(row) || !row.Cells.Any(IsMeasurement);

    private static bool HoldsNumbers(CsvRow row) => row.Cells.Count(IsMeasurement) > 1;

    private static bool IsMeasurement(string cell) => Cells.IsBit(cell) || ShotLines.IsKey(cell);

    /// <summary>Whether a row is pandas' header for columns without names: ",0,1" with an index, or "0,1,2".</summary>
    private static bool IsNumbered(CsvRow row)
    {
        var numbers = row.Cells.SkipWhile(cell => cell.Length == 0).ToArray();
        var showsItself = row[0].Length == 0 || numbers.Length >= RowsThatShowAnIndex;
        return showsItself && Cells.CountUp(numbers);
    }

    private bool CountsRows(int column)
    {
        if (column > 0 || Headings[0].Length > 0)
            return false;
        if (Table.Header is not null)
            return Headings[1].Length > 0;
        var top = Table.Top;
        return top.Count >= RowsThatShowAnIndex && Cells.CountUp(top.Select(row => row[0]));
    }
}
