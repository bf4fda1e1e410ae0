using SpamPipeline.Core.Protocols.Tables;

namespace SpamPipeline.Cli.Views;

/// <summary>Any protocol's table as a person reads it.</summary>
internal static class TableView
{
    private const int UsualDecimals = 4;
    private const int FineDecimals = 5;

    /// <summary>A column with a standard error below this gets a further digit.</summary>
    private const double FineStdError = 1e-4;

    /// <summary>An interval that reaches further than this holds more than its shot noise.</summary>
    private const double PlainStdErrors = 2.2;

    public static void Print(Terminal terminal, ResultTable table, DateTimeOffset? current)
    {
        var age = table.MeasuredAt == current ? "" : $" (from {Cells.Time(table.MeasuredAt)})";
        terminal.Line(table.Title + age);
        Print(terminal, table.Columns, table.Rows);
    }

    public static void Print(Terminal terminal, IReadOnlyList<Column> columns, IReadOnlyList<Cell[]> rows)
    {
        var shown = columns.SelectMany((column, place) => Shown(column, [.. rows.Select(row => row[place])])).ToList();
        terminal.Table(shown.ConvertAll(column => column.Heading), Enumerable.Range(0, rows.Count), row =>
            [.. shown.Select(column => column.Texts[row])]
        );
        if (rows.SelectMany(row => row).Any(cell => cell.Estimate is { AtBoundary: true }))
            terminal.Line("* At the edge of its physical range.");
    }

    /// <summary>A column of estimates is followed by one of their intervals, if any of those adds something.</summary>
    private static IEnumerable<(string Heading, string[] Texts)> Shown(Column column, Cell[] cells)
    {
        var isFine = cells.Any(cell => cell.Estimate?.StdError is > 0 and < FineStdError);
        var decimals = isFine ? FineDecimals : UsualDecimals;
        var heading = column.Unit is null or Column.Fraction ? column.Name : $"{column.Name} ({column.Unit})";
        yield return (heading, Array.ConvertAll(cells, cell => Text(cell, column, decimals)));

        if (cells.Any(cell => SaysMoreThanItsError(cell.Estimate)))
        {
            yield return (
                "95% interval",
                Array.ConvertAll(cells, cell => Cells.Interval(cell.Estimate?.Lower, cell.Estimate?.Upper, decimals))
            );
        }
    }

    private static bool SaysMoreThanItsError(Estimate? estimate) =>
        estimate is { Lower: { } lower, Upper: { } upper }
        && Math.Max(estimate.Value - lower, upper - estimate.Value) > PlainStdErrors * (estimate.StdError ?? 0);

    private static string Text(Cell cell, Column column, int decimals) =>
        cell switch
        {
            { Number: { } rate } when column.Unit == Column.Fraction => $"{rate:F4}",
            { Number: { } number } => $"{number:G4}",
            _ => cell.Text ?? Cells.Rounded(cell.Estimate, decimals),
        };
}
