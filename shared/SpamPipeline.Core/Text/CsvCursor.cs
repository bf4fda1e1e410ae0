using System.Buffers;
using System.Text;

namespace SpamPipeline.Core.Text;

/// <summary>Walks the rows of a table in its UTF-8 bytes. It makes no object for a row or a cell.</summary>
/// <param name="file">The whole table.</param>
/// <param name="delimiter">An ASCII character. A space stands for any run of spaces.</param>
internal sealed class CsvCursor(ReadOnlyMemory<byte> file, char delimiter)
{
    private const byte Quote = (byte)'"';

    private readonly SearchValues<byte> _cellEnds = SearchValues.Create((byte)delimiter, (byte)'\r', (byte)'\n');
    private readonly List<Range> _cells = [];
    private char[] _text = [];
    private int _position;

    /// <summary>The line on which the row ends.</summary>
    public int Line { get; private set; }

    /// <summary>The number of cells, up to the last that is not empty.</summary>
    public int Count => _cells.Count;

    /// <summary>Whether a quotation mark that is never closed drew later lines into a cell.</summary>
    public bool OpenQuote { get; private set; }

    /// <summary>The place after this row, from which the next is read.</summary>
    public Bookmark Place
    {
        get => new(_position, Line);
        set => (_position, Line) = value;
    }

    /// <summary>A cell without its quotes and outer spaces. It is valid until another cell is asked for.</summary>
    public ReadOnlySpan<char> this[int column] => column >= 0 && column < Count ? Decode(_cells[column]) : [];

    /// <summary>Moves to the next row that is neither empty nor a comment; false at the end.</summary>
    public bool Next()
    {
        while (_position < file.Length)
        {
            ReadRow(file.Span);
            while (Count > 0 && this[Count - 1].IsEmpty)
                _cells.RemoveAt(Count - 1);
            if (Count > 0 && (OpenQuote || !IsComment()))
                return true;
        }

        return false;
    }

    public CsvRow ToRow()
    {
        var cells = new string[Count];
        for (var column = 0; column < cells.Length; column++)
            cells[column] = this[column].ToString();
        return new CsvRow(Line, cells, OpenQuote);
    }

    private static int LineEnds(ReadOnlySpan<byte> text) =>
        text.Count((byte)'\n') + text.Count((byte)'\r') - text.Count("\r\n"u8);

    /// <summary>Drops the marks around a quoted part, and halves the doubled ones inside it.</summary>
    private static Span<char> Unquote(Span<char> cell)
    {
        var length = 0;
        var isInside = true;
        for (var at = 1; at < cell.Length; at++)
        {
            if (!isInside || cell[at] != '"')
                cell[length++] = cell[at];
            else if (cell[(at + 1)..] is ['"', ..])
                cell[length++] = cell[++at];
            else
                isInside = false;
        }

        return cell[..length];
    }

    /// <summary>The fence around a table that was pasted from Markdown counts as one.</summary>
    private bool IsComment() =>
        this[0] is ['#', ' ', ..] or ['`', '`', '`', ..] || (delimiter == ' ' && this[0] is "#");

    private void ReadRow(ReadOnlySpan<byte> bytes)
    {
        var start = _position;
        var hasQuotes = false;
        _cells.Clear();
        do
        {
            hasQuotes |= ReadCell(bytes);
            Require.That(
                _position - start <= Limits.RowBytes,
                $"Line {Line + 1} starts a row of more than {Limits.RowBytes / Limits.Megabyte} MB, the limit. "
                    + $"Look for a quotation mark that is never closed, or for lost line ends."
            );
        } while (Skip(bytes, delimiter));

        var quotedRow = hasQuotes ? bytes[start.._position].TrimEnd(" \t\r\n"u8) : [];
        var innerLines = hasQuotes ? LineEnds(quotedRow) : 0;
        OpenQuote = innerLines > 0 && int.IsOddInteger(quotedRow.Count(Quote));
        Line += innerLines + 1;
        Skip(bytes, '\r');
        Skip(bytes, '\n');
    }

    /// <summary>Reads up to a delimiter or the line's end, and says whether the cell is quoted.</summary>
    private bool ReadCell(ReadOnlySpan<byte> bytes)
    {
        while (_position < bytes.Length && bytes[_position] == ' ')
            _position++;
        var start = _position;
        while (Skip(bytes, '"'))
        {
            var closing = bytes[_position..].IndexOf(Quote);
            _position = closing < 0 ? bytes.Length : _position + closing + 1;
        }

        var isQuoted = _position > start;
        var end = bytes[_position..].IndexOfAny(_cellEnds);
        _position = end < 0 ? bytes.Length : _position + end;
        _cells.Add(start.._position);
        return isQuoted;
    }

    private bool Skip(ReadOnlySpan<byte> bytes, char expected)
    {
        if (_position == bytes.Length || bytes[_position] != expected)
            return false;
        _position++;
        return true;
    }

    private ReadOnlySpan<char> Decode(Range range)
    {
        var bytes = file.Span[range];
        if (_text.Length < bytes.Length)
            _text = new char[2 * bytes.Length];
        var cell = _text.AsSpan(0, Encoding.UTF8.GetChars(bytes, _text));
        return (cell is ['"', ..] ? Unquote(cell) : cell).Trim();
    }

    /// <summary>A place between two rows.</summary>
    internal readonly record struct Bookmark(int Position, int Line);
}
