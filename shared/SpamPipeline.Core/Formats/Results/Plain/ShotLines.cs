using System.Text.RegularExpressions;
using SpamPipeline.Core.Measurements;
using SpamPipeline.Core.Text;

namespace SpamPipeline.Core.Formats.Results.Plain;

/// <summary>A shot on each line, written like a key: 001, 0x1 or [1, 0, 0].</summary>
internal static partial class ShotLines
{
    /// <summary>No key holds one, so each line is one cell.</summary>
    private const string NoDelimiter = "\t";

    private const string Row = @"[(\[][01, ]+[)\]]";

    public static IEnumerable<Func<Counts>>? Open(TextFile file)
    {
        var isHex = file.Format.Radix is Radix.Hex;
        var table = CsvTable.Find(file.Bytes, row => row.Cells is [var only] && (isHex || IsKey(only)), NoDelimiter);
        if (table is null || table.Skipped.Count > 1 || !table.Top.Take(2).All(row => isHex || IsKey(row[0])))
            return null;
        Cells.CheckNoOutcomeIn(table.Skipped, "but is not a shot like those below it");

        // pandas heads a Series without a name with 0.
        var hasHeading = table.Top is [{ Cells: ["0"] }, { Cells: [{ Length: > 1 }] }, ..];
        var isSeries = hasHeading && file.Format.Radix is null;
        return [() => Read(file, isSeries ? table.WithFirstRowAsHeader() : table)];
    }

    /// <summary>One line alone would be JSON, or NumPy's print of one bit's shots.</summary>
    public static IEnumerable<Func<Counts>>? OpenBracketed(TextFile file) =>
        TwoBracketedLines().IsMatch(file.Opening) ? Open(file) : null;

    public static bool IsKey(string cell) => Key().IsMatch(Cells.Bare(cell));

    private static Counts Read(TextFile file, CsvTable table)
    {
        var rows = CircuitRows.All(table);
        var tally = new Tally(file.Width, file.Format, rows.Count);
        rows.Read(row => tally.Add(Cells.Bare(row[0]), count: 1));
        return tally.ToCounts(file.Format, "shotLines", name: null, DoubtTitle(table));
    }

    /// <summary>A title with a 0 or a 1 in it may be a damaged first shot.</summary>
    private static Warning[] DoubtTitle(CsvTable table)
    {
        if (table.Skipped is not [var title] || !title[0].AsSpan().ContainsAny('0', '1'))
            return [];
        return
        [
            InputWarnings.Unused($"Line {title.Line}, {Require.Quote(title[0])}, was taken as a title and not a shot."),
        ];
    }

    [GeneratedRegex($"^(?:-?[0-9]+|[01][01 _]*|0[xX][0-9a-fA-F]+|0[bB][01]+|{Row})$")]
    private static partial Regex Key();

    [GeneratedRegex($@"^\s*{Row} *[\r\n]\s*[(\[][01]")]
    private static partial Regex TwoBracketedLines();
}
