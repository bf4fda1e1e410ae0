namespace SpamPipeline.Core.Text;

/// <summary>Where a table lies in a file: its delimiter, the rows above it, and its first few rows.</summary>
internal sealed class CsvTable
{
    /// <summary>The comma is last, since it also stands inside numbers.</summary>
    public const string Delimiters = "\t;|,";

    /// <summary>With those of printed text, which also stand inside names and keys.</summary>
    public const string AllDelimiters = Delimiters + ": ";

    private const int MostTitleRows = 20;
    private const int MostTopBytes = Limits.Megabyte;

    private readonly ReadOnlyMemory<byte> _file;
    private readonly List<CsvRow> _top;
    private readonly List<(int Position, int Line)> _places;
    private readonly int _firstRow;

    private CsvTable(ReadOnlyMemory<byte> file, char delimiter)
    {
        _file = file;
        Delimiter = delimiter;
        using var cursor = new CsvCursor(file, delimiter);
        _top = [];
        _places = [(0, 0)];
        while (_top.Count < MostTitleRows && cursor.Position < MostTopBytes && cursor.Next())
        {
            _top.Add(cursor.ToRow());
            _places.Add((cursor.Position, cursor.Line));
        }
    }

    private CsvTable(CsvTable whole, int firstRow, bool hasHeader)
    {
        (_file, _top, _places, Delimiter) = (whole._file, whole._top, whole._places, whole.Delimiter);
        _firstRow = firstRow;
        Header = hasHeader ? _top[firstRow - 1] : null;
    }

    public char Delimiter { get; }

    public CsvRow? Header { get; }

    /// <summary>The rows above the table and its header.</summary>
    public IReadOnlyList<CsvRow> Skipped => _top[..(Header is null ? _firstRow : _firstRow - 1)];

    /// <summary>The first few rows below the header, by which a shape can be recognized.</summary>
    public IReadOnlyList<CsvRow> Top => _top[_firstRow..];

    /// <summary>Printed tables have no heading over their index, so their rows are wider than their header.</summary>
    public int Columns => Header is null || IsPrinted ? _top[_firstRow].Cells.Length : Header.Cells.Length;

    /// <summary>The text below the header.</summary>
    public ReadOnlyMemory<byte> Body => _file[_places[_firstRow].Position..];

    private bool IsPrinted => Delimiter == ' ' && _firstRow < _top.Count;

    /// <summary>Finds the delimiter under which an early row starts the table. That row is not yet a header.</summary>
    /// <param name="file">UTF-8 without a byte-order mark.</param>
    /// <param name="starts">Whether a row is the table's first.</param>
    /// <param name="delimiters">Those to try, in order.</param>
    public static CsvTable? Find(ReadOnlyMemory<byte> file, Func<CsvRow, bool> starts, string delimiters = Delimiters)
    {
        foreach (var delimiter in delimiters)
        {
            var whole = new CsvTable(file, delimiter);
            var firstRow = whole._top.FindIndex(row => starts(row));
            if (firstRow >= 0)
                return new CsvTable(whole, firstRow, hasHeader: false);
        }

        return null;
    }

    public CsvTable WithFirstRowAsHeader() => new(this, _firstRow + 1, hasHeader: true);

    public CsvTable WithRowAboveAsHeader() => new(this, _firstRow, hasHeader: true);

    /// <summary>A cursor before the first row.</summary>
    public CsvCursor Start() => new(Body, Delimiter) { Line = _places[_firstRow].Line };

    /// <summary>Moves a cursor to the next row, and checks that it fits the table; false at the end.</summary>
    public bool Next(CsvCursor row)
    {
        if (!row.Next())
            return false;
        Require.That(
            row.Count <= Columns,
            $"Line {row.Line} has {row.Count} cells, but the table has {Columns} columns. "
                + $"Look for a comma inside a number."
        );
        return true;
    }
}
