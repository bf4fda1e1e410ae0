using System.Text;

namespace SpamPipeline.Core.Text;

/// <summary>A table as people save it: any delimiter, a title above it, empty rows, decimal commas.</summary>
/// <remarks>Each row is an object. <see cref="CsvTable"/> reads tables that may have millions.</remarks>
/// <param name="Skipped">The rows above it.</param>
/// <param name="Header">Its header, if it has one.</param>
/// <param name="Rows">Its rows, read as they are needed.</param>
internal sealed record Csv(IReadOnlyList<CsvRow> Skipped, CsvRow? Header, IEnumerable<CsvRow> Rows)
{
    /// <summary>
    /// Finds the delimiter under which an early row starts the table. That row is the header unless it is kept.
    /// </summary>
    public static Csv? Open(string text, Func<CsvRow, bool> starts, bool keepFirst = false)
    {
        if (CsvTable.Find(Encoding.UTF8.GetBytes(text), starts) is not { } found)
            return null;
        var table = keepFirst ? found : found.WithFirstRowAsHeader();
        return new Csv(table.Skipped, table.Header, Read(table));
    }

    private static IEnumerable<CsvRow> Read(CsvTable table)
    {
        using var cursor = table.Start();
        while (table.Next(cursor))
            yield return cursor.ToRow();
    }
}
