using SpamPipeline.Core.Measurements;
using SpamPipeline.Core.Text;

namespace SpamPipeline.Core.Formats.Results.Plain;

/// <summary>An outcome and its count in each row, under no header or one that names neither.</summary>
internal static class TwoColumns
{
    private const string AsCounts = "The two columns were read as outcome and count, but each row could be a shot. ";

    public static IEnumerable<Func<Counts>>? Open(TextFile file)
    {
        var table = CsvTable.Find(file.Bytes, IsOutcomeAndCount) ?? FindPrinted(file);
        if (table is null || !table.Top.Any(row => CouldBeKey(row[0], file.Format)))
            return null;
        var isShortShot = table.Skipped.Any(row => row.Cells.Length > 2 && row.Cells.All(Cells.IsBit));
        return isShortShot ? null : CountsOrShots(file, table, "table");
    }

    public static bool IsOutcomeAndCount(CsvRow row) => row.Cells is [_, var count] && Cells.StartsLikeNumber(count);

    /// <summary>Two columns that could be either are counts if they can be read so, and otherwise shots.</summary>
    public static IEnumerable<Func<Counts>> CountsOrShots(TextFile file, CsvTable table, string dialect)
    {
        if (ShotFrame.Find(file) is not { FitsTop: true } frame)
            return [() => Read(file, table, dialect)];
        try
        {
            var counts = Read(file, table, dialect);
            counts.CheckWidth(file.Width ?? counts.Width);
            return [() => counts.ReadFrom(counts.Origin! with { Warnings = Doubt(counts, frame, file.Format) })];
        }
        catch (InvalidInputException)
        {
            return frame.Circuits();
        }
    }

    private static Warning[] Doubt(Counts counts, ShotFrame frame, CountsFormat format)
    {
        if (frame.HasIndex && format.Radix is not null)
            return [InputWarnings.Ambiguous(AsCounts + "If the first column numbers the shots, leave radix out.")];
        if (counts.Shots > counts.Outcomes.Count)
            return [];
        return [InputWarnings.Ambiguous(AsCounts + "If so, give the shots as a list of rows, such as [[0,1],[1,1]].")];
    }

    private static Counts Read(TextFile file, CsvTable table, string dialect)
    {
        Cells.CheckNoOutcomeIn(table.Skipped, "but has no count that can be read");
        var tally = CountsTable.Tally(file, CircuitRows.All(table), keyColumn: 0, countColumn: 1);
        return tally.ToCounts(file.Format, dialect);
    }

    private static bool CouldBeKey(string cell, CountsFormat format) =>
        format.Radix is Radix.Hex || Cells.StartsLikeOutcome(cell) || Cells.Bare(cell) is ['-' or '[', ..];

    /// <summary>Lines such as "001: 80" and "001 80". In "001 10" the space may part two registers.</summary>
    private static CsvTable? FindPrinted(TextFile file)
    {
        var table = CsvTable.Find(
            file.Bytes,
            row => IsOutcomeAndCount(row) && Cells.IsBinary(Cells.Bare(row[0])),
            ": "
        );
        if (table is null || !table.Top.All(IsOutcomeAndCount))
            return null;
        var couldBeShots = table.Delimiter == ' ' && table.Top.All(row => Cells.IsBinary(row[1]));
        return couldBeShots ? null : table;
    }
}
