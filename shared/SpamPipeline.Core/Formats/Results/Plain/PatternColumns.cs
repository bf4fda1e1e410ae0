using System.Numerics;
using SpamPipeline.Core.Text;

namespace SpamPipeline.Core.Formats.Results.Plain;

/// <summary>
/// Decays with a row for each circuit and a column for each error pattern. Unless a header writes the patterns out,
/// column j counts the pattern whose number is j.
/// </summary>
internal static class PatternColumns
{
    /// <summary>Each row's depth, if a column gives it, and its counts; null if the table has another shape.</summary>
    public static List<(string? Depth, Counts Counts)>? Read(TextFile file, Func<string, bool> namesDepth)
    {
        if (CsvTable.Find(file.Bytes, row => IsRow(row, namesDepth), CsvTable.AllDelimiters) is not { } found)
            return null;
        Cells.CheckNoOutcomeIn(found.Skipped, "but is not a row of counts like those below it");
        var first = found.Top[0];
        var hasDepths = namesDepth(first[0]);
        var hasIndex = first[0].Length == 0;
        var hasHeader = hasDepths || hasIndex || AreWrittenOut(first.Cells) || Cells.CountUp(first.Cells);
        var start = hasDepths || hasIndex ? 1 : 0;
        var headings = first.Cells[start..];
        var isNumbered = !hasHeader || Cells.CountUp(headings);
        if (isNumbered && !BitOperations.IsPow2(headings.Length))
            return null;

        var patterns = isNumbered ? Numbered(headings.Length) : headings;
        var format = isNumbered ? file.Format with { Radix = null } : file.Format;
        var circuits = new List<(string? Depth, Counts Counts)>();
        var rows = CircuitRows.All(hasHeader ? found.WithFirstRowAsHeader() : found);
        Require.That(
            rows.Count is > 0 and <= Limits.BatchCircuits,
            $"The table has {rows.Count:N0} rows of counts; it must have 1 to {Limits.BatchCircuits:N0}."
        );
        rows.Read(row =>
        {
            var tally = new Tally(file.Width, format);
            for (var column = 0; column < patterns.Length; column++)
                Add(tally, patterns[column], Cells.Count(row[start + column]));
            circuits.Add((hasDepths ? row[0].ToString() : null, tally.ToCounts(file.Format, "patternColumns")));
        });
        return circuits;
    }

    private static void Add(Tally tally, string pattern, double count) =>
        Require.That(tally.Add(Cells.Bare(pattern), count), $"The pattern {Require.Quote(pattern)} has two columns.");

    private static bool IsRow(CsvRow row, Func<string, bool> namesDepth) =>
        row.Cells.Length > 1
        && (row[0].Length == 0 || namesDepth(row[0]) || Cells.StartsLikeNumber(row[0]))
        && row.Cells.Skip(1).All(Cells.StartsLikeNumber);

    /// <summary>Whether cells are every pattern of their width, in any order.</summary>
    private static bool AreWrittenOut(string[] cells) =>
        BitOperations.IsPow2(cells.Length)
        && cells.Select(cell => Cells.Bare(cell).ToString()).ToHashSet().SetEquals(Numbered(cells.Length));

    private static string[] Numbered(int patterns)
    {
        var width = BitOperations.Log2((uint)patterns);
        return [.. Enumerable.Range(0, patterns).Select(number => Convert.ToString(number, 2).PadLeft(width, '0'))];
    }
}
