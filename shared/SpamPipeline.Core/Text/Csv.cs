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

    /// <summary>Finds the delimiter under which an early row starts the table. That row is the header unless it is kept.</summary>
    public static Csv? Open(string text, Func<CsvRow, bool> starts, bool keepFirst = false)
    {
        // The comma is last, since it also stands inside numbers.
        foreach (var delimiter in new[] { "\t", ";", "|", "," })
        {
            var top = Read(text, delimiter).Take(MostTitleRows).ToList();
            if (top.FindIndex(row => starts(row)) is not (>= 0 and var first))
                continue;
            var start = top[first];
            return new Csv(
                top[..first],
                keepFirst ? null : start,
                Read(text, delimiter)
                    .Skip(keepFirst ? first : first + 1)
                    .Select(row =>
                    {
                        Require.That(
                            row.Cells.Length <= start.Cells.Length,
                            $"Line {row.Line} has {row.Cells.Length} cells, but the table has {start.Cells.Length} columns. Look for a comma inside a number."
                        );
                        Require.That(
                            !row.OpenQuote,
                            $"A quotation mark is never closed, which hides the rows down to line {row.Line}. Close or remove it."
                        );
                        return row;
                    })
            );
        }

        return null;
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
            var open = cells.Any(cell => cell.AsSpan().ContainsAny('\r', '\n')) && parser.RawRecord.Count('"') % 2 == 1;
            if (
                Array.FindLastIndex(cells, cell => cell.Length > 0) is >= 0 and var last
                && (open || !cells[0].StartsWith("# ", StringComparison.Ordinal))
            )
            {
                yield return new CsvRow(parser.RawRow, cells[..(last + 1)], open);
            }
        }
    }
}

/// <param name="Line">The line on which it ends.</param>
/// <param name="Cells">Its cells, up to the last that is not empty.</param>
/// <param name="OpenQuote">Whether a quotation mark that is never closed drew later lines into a cell.</param>
internal sealed record CsvRow(int Line, string[] Cells, bool OpenQuote)
{
    public string this[int column] => column >= 0 && column < Cells.Length ? Cells[column] : "";

    /// <summary>The column with the first of these names that the header has, ignoring case, spaces and punctuation; or -1.</summary>
    public int Column(params string[] names)
    {
        var plain = Array.ConvertAll(Cells, cell =>
            string.Concat(cell.Where(char.IsAsciiLetterOrDigit)).ToLowerInvariant()
        );
        var name = Array.Find(names, plain.Contains);
        Require.That(plain.Count(cell => cell == name) <= 1, $"Line {Line} has two columns named {name}; keep one.");
        return Array.IndexOf(plain, name);
    }

    /// <summary>A cell's number, or null if it is empty.</summary>
    public double? Number(int column)
    {
        if (this[column] is not { Length: > 0 } cell)
            return null;
        Require.That(
            double.TryParse(
                cell.TrimEnd('%').Replace(',', '.'),
                NumberStyles.Float,
                CultureInfo.InvariantCulture,
                out var value
            ) && double.IsFinite(value),
            $"{Require.Quote(cell)} is not a number."
        );
        return cell[^1] == '%' ? value / 100 : value;
    }

    /// <summary>Puts the line's number before any fault found in it.</summary>
    public void Within(Action read) => Require.Within($"Line {Line}", () =>
        {
            read();
            return 0;
        });
}
