using System.Text;
using nietras.SeparatedValues;

namespace SpamPipeline.Core.Text;

/// <summary>Walks the rows that Sep finds in a table, past empty rows and comments.</summary>
/// <param name="text">Whole rows, in UTF-8.</param>
/// <param name="delimiter">An ASCII character. A space stands for any run of spaces.</param>
internal sealed class CsvCursor(ReadOnlyMemory<byte> text, char delimiter) : IDisposable
{
    private static readonly UTF8Encoding WithoutMark = new(encoderShouldEmitUTF8Identifier: false);

    /// <summary>Which of Sep's columns are this row's cells.</summary>
    private readonly List<int> _cells = [];

    private SepReader? _reader;

    /// <summary>The line on which the row ends. Set it where the text leaves out lines of its file.</summary>
    public int Line { get; set; }

    /// <summary>The number of bytes up to the next row.</summary>
    public int Position { get; private set; }

    /// <summary>The number of cells, up to the last that is not empty.</summary>
    public int Count => _cells.Count;

    private string TooLong =>
        $"Line {Line + 1} starts a row of more than {Limits.RowBytes / Limits.Megabyte} MB, the limit. "
        + "Look for a quotation mark that is never closed, or for lost line ends.";

    /// <summary>A cell without its quotes and outer spaces. It is valid until the next row is read.</summary>
    public ReadOnlySpan<char> this[int column] => column >= 0 && column < Count ? Column(_cells[column]) : [];

    /// <summary>Moves to the next row that is neither empty nor a comment; false at the end.</summary>
    public bool Next()
    {
        while (NextOfSep() is { } reader)
        {
            Pass(reader.Current.Span);
            FindCells(reader.Current.ColCount);
            if (Count > 0 && !IsComment())
                return true;
        }

        return false;
    }

    public CsvRow ToRow() => new(Line, [.. _cells.Select(column => Column(column).ToString())]);

    public void Dispose() => _reader?.Dispose();

    private SepReader? NextOfSep()
    {
        try
        {
            _reader ??= new SepReaderOptions(new Sep(delimiter))
            {
                HasHeader = false,
                DisableColCountCheck = true,
                Unescape = true,
                Trim = SepTrim.All,
            }.From(new StreamReader(text.AsStream(), WithoutMark, detectEncodingFromByteOrderMarks: false));
            return _reader.MoveNext() ? _reader : null;
        }
        catch (NotSupportedException error)
        {
            throw new InvalidInputException(TooLong, error);
        }
    }

    /// <summary>Counts a row's bytes and lines, before Sep unescapes its cells in place.</summary>
    private void Pass(ReadOnlySpan<char> row)
    {
        var bytes = WithoutMark.GetByteCount(row);
        if (bytes > Limits.RowBytes)
            throw new InvalidInputException(TooLong);
        var joinsLines = row.TrimEnd().ContainsAny('\r', '\n');
        Require.That(
            !joinsLines || CsvQuotes.AreMeant(row.ToString(), delimiter),
            $"A quotation mark in line {Line + 1} is never closed, which hides the rows below it. Close or remove it."
        );
        Line += joinsLines ? row.Count('\n') + row.Count('\r') - row.Count("\r\n") + 1 : 1;
        Position += bytes;
        Position += text.Span[Position..] switch
        {
            [] => 0,
            [(byte)'\r', (byte)'\n', ..] => 2,
            _ => 1,
        };
    }

    private void FindCells(int columns)
    {
        while (columns > 0 && Column(columns - 1).IsEmpty)
            columns--;
        _cells.Clear();
        for (var column = 0; column < columns; column++)
        {
            if (delimiter != ' ' || !Column(column).IsEmpty)
                _cells.Add(column);
        }
    }

    /// <summary>The fence around a table that was pasted from Markdown counts as one.</summary>
    private bool IsComment() =>
        this[0] is ['#', ' ', ..] or ['`', '`', '`', ..] || (delimiter == ' ' && this[0] is "#");

    private ReadOnlySpan<char> Column(int column) => _reader!.Current[column].Span.Trim();
}
