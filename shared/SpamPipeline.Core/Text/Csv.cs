using System.Globalization;
using CsvHelper;
using CsvHelper.Configuration;

namespace SpamPipeline.Core.Text;

/// <summary>A table as people save it: any delimiter, a title above it, empty rows, decimal commas.</summary>
/// <param name="Skipped">The rows above it.</param>
/// <param name="Header">Its header, if it has one.</param>
/// <param name="Rows">Its rows, read as they are needed.</param>
internal sealed record Csv(IReadOnlyList<CsvRow> Skipped, CsvRow? Header, IEnumerable<CsvRow> Rows)
{
    private const int MostTitleRows = 20;

    /// <summary>The comma is last, since it also stands inside numbers.</summary>
    private static readonly string[] Delimiters = ["\t", ";", "|", ","];

    /// <summary>
    /// Finds the delimiter under which an early row starts the table. That row is the header unless it is kept.
    /// </summary>
    public static Csv? Open(string text, Func<CsvRow, bool> starts, bool keepFirst = false)
    {
        foreach (var delimiter in Delimiters)
        {
            var top = Read(text, delimiter).Take(MostTitleRows).ToList();
            var titleRows = top.FindIndex(row => starts(row));
            if (titleRows < 0)
                continue;

            var first = top[titleRows];
            var rows = Read(text, delimiter).Skip(keepFirst ? titleRows : titleRows + 1);
            return new Csv(
                Skipped: top[..titleRows],
                Header: keepFirst ? null : first,
                Rows: rows.Select(row => Checked(row, first.Cells.Length))
            );
        }

        return null;
    }

    private static CsvRow Checked(CsvRow row, int columns)
    {
        Require.That(
            row.Cells.Length <= columns,
            $"Line {row.Line} has {row.Cells.Length} cells, but the table has {columns} columns. "
                + $"Look for a comma inside a number."
        );
        Require.That(
            !row.OpenQuote,
            $"A quotation mark is never closed, which hides the rows down to line {row.Line}. Close or remove it."
        );
        return row;
    }

    private static IEnumerable<CsvRow> Read(string text, string delimiter)
    {
        var configuration = new CsvConfiguration(CultureInfo.InvariantCulture)
        {
            Delimiter = delimiter,
            BadDataFound = null,
            TrimOptions = TrimOptions.Trim,
        };
        using var parser = new CsvParser(new StringReader(text), configuration);
        while (parser.Read())
        {
            var cells = Array.ConvertAll(parser.Record!, cell => cell.Trim());
            var usedCells = Array.FindLastIndex(cells, cell => cell.Length > 0) + 1;
            if (usedCells == 0)
                continue;

            var spansLines = cells.Any(cell => cell.AsSpan().ContainsAny('\r', '\n'));
            var openQuote = spansLines && int.IsOddInteger(parser.RawRecord.Count('"'));
            var isComment = cells[0].StartsWith("# ", StringComparison.Ordinal);
            if (openQuote || !isComment)
                yield return new CsvRow(parser.RawRow, cells[..usedCells], openQuote);
        }
    }
}
