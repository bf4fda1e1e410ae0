using SpamPipeline.Core.Text;

namespace SpamPipeline.Core.Formats.Results.Plain;

/// <summary>A table whose header names the outcome and the count. A column such as job splits it.</summary>
internal sealed class CountsTable(TextFile file, CsvTable table)
{
    private static readonly string[] KeyNames =
    [
        "outcome",
        "outcomes",
        "bitstring",
        "bitstrings",
        "state",
        "key",
        "bits",
        "measurementoutcome",
        "pattern",
    ];
    private static readonly string[] CountNames = ["count", "counts", "frequency", "shots", "probability"];

    private readonly CsvRow _header = table.Header!;

    private int KeyColumn => _header.Column(KeyNames);

    private int CountColumn => _header.Column(CountNames);

    public static IEnumerable<Func<Counts>>? Open(TextFile file)
    {
        if (Find(file) is not { } counts)
            return null;
        var labels = counts.Columns(CircuitRows.IsLabel);
        return counts.Split(labels).Select(rows => (Func<Counts>)(() => counts.Read(rows, labels)));
    }

    public static CountsTable? Find(TextFile file)
    {
        var table = CsvTable.Find(file.Bytes, IsHeader) ?? FindPrinted(file);
        return table is null ? null : new CountsTable(file, table.WithFirstRowAsHeader());
    }

    public static bool NamesCount(string heading) => CountNames.Contains(CsvRow.PlainName(heading));

    public static bool NamesOutcome(string heading) => KeyNames.Contains(CsvRow.PlainName(heading));

    /// <summary>Adds up rows that each give an outcome once.</summary>
    public static Tally Tally(TextFile file, CircuitRows rows, int keyColumn, int countColumn, string remedy = "")
    {
        var tally = new Tally(file.Width, file.Format, rows.Count);
        rows.Read(row =>
        {
            var count = Cells.Count(row[countColumn]);
            var key = Cells.Bare(row[keyColumn]);
            Require.That(!key.Equals("total", StringComparison.OrdinalIgnoreCase), "A total is no outcome; remove it.");
            Require.That(
                tally.Add(key, count),
                $"The outcome {Require.Quote(key.ToString())} appears twice; add its counts together.{remedy}"
            );
        });
        return tally;
    }

    /// <summary>The columns with a heading of some kind.</summary>
    public int[] Columns(Func<string, bool> isKind) =>
        [.. _header.Cells.Index().Where(heading => isKind(heading.Item)).Select(heading => heading.Index)];

    public List<CircuitRows> Split(int[] labels) => CircuitRows.Split(table, labels);

    /// <summary>One circuit of a table that was split by these columns.</summary>
    public Counts Read(CircuitRows rows, int[] labels)
    {
        var unused = Unused([KeyColumn, CountColumn, .. labels]);
        var remedy =
            unused.Length == 0
                ? ""
                : $" If one of the columns {Require.List(unused.Select(Require.Quote))} tells circuits apart, "
                    + "name it circuit instead.";
        var tally = Tally(file, rows, KeyColumn, CountColumn, remedy);
        return tally.ToCounts(file.Format, "table", rows.Name, Doubts.UnusedColumns(unused));
    }

    private static bool IsHeader(CsvRow row) => row.HasColumn(KeyNames) && row.HasColumn(CountNames);

    /// <summary>A title may mention both words, so with spaces for a delimiter every row must be as wide.</summary>
    private static CsvTable? FindPrinted(TextFile file)
    {
        var table = CsvTable.Find(file.Bytes, Names, " ");
        return table is not null && table.Top.All(row => row.Cells.Length == table.Columns) ? table : null;

        static bool Names(CsvRow row) => row.Cells.Any(NamesCount) && row.Cells.Any(NamesOutcome);
    }

    /// <summary>A first column without a heading is a data frame's index, which says nothing.</summary>
    private string[] Unused(int[] used) =>
        [
            .. _header
                .Cells.Index()
                .Where(heading => !used.Contains(heading.Index) && heading is not (0, ""))
                .Select(heading => heading.Item.Length > 0 ? heading.Item : $"column {heading.Index + 1}"),
        ];
}
