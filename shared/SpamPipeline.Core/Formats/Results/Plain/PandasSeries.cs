using SpamPipeline.Core.Text;

namespace SpamPipeline.Core.Formats.Results.Plain;

/// <summary>What Series(counts).to_csv() writes: no heading over the keys, and 0 or a name over the counts.</summary>
internal static class PandasSeries
{
    public static IEnumerable<Func<Counts>>? Open(TextFile file)
    {
        var found = CsvTable.Find(file.Bytes, row => row.Cells is ["", var name] && IsName(name));
        if (found is null || found.Skipped.Any(row => Cells.StartsLikeOutcome(row[0])))
            return null;
        var table = found.WithFirstRowAsHeader();
        if (table.Top is not [var first, ..] || !TwoColumns.IsOutcomeAndCount(first))
            return null;
        return TwoColumns.CountsOrShots(file, table, "pandasSeries");
    }

    private static bool IsName(string heading) => Cells.Bit(heading) == '0' || !Cells.StartsLikeNumber(heading);
}
