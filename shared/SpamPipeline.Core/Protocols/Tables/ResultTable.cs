using System.Globalization;
using SpamPipeline.Core.Calibrations.Results;

namespace SpamPipeline.Core.Protocols.Tables;

/// <summary>A row's cells, and when and how the result in them was measured.</summary>
internal sealed record TableRow(DateTimeOffset? MeasuredAt, bool? Simulated, IReadOnlyList<Cell> Cells)
{
    public static TableRow Of(QubitCalibration qubit, QubitResult result, params IEnumerable<Cell> cells) =>
        new(result.MeasuredAt ?? qubit.MeasuredAt, result.Simulated, [qubit.Qubit, .. cells]);

    public static TableRow Of(IGroupResult group, params IEnumerable<Cell> cells) =>
        new(group.MeasuredAt, group.Simulated, [.. cells]);
}

/// <summary>A table as its protocol lays it out.</summary>
internal sealed record TableLayout(string Title, IReadOnlyList<Column> Columns, IEnumerable<TableRow> Rows)
{
    /// <summary>A row for each qubit that has a result, which starts with the qubit's number.</summary>
    public static TableLayout OfQubits<T>(
        Calibration calibration,
        Func<QubitCalibration, T?> resultOf,
        string title,
        IEnumerable<Column> columns,
        Func<T, Cell[]> cells
    )
        where T : QubitResult
    {
        var rows =
            from qubit in calibration.Qubits
            let result = resultOf(qubit)
            where result is not null
            select TableRow.Of(qubit, result, cells(result));
        return new TableLayout(title, ["qubit", .. columns], rows);
    }
}

/// <summary>One protocol's results, as the command line, Python and the dashboard show them.</summary>
/// <param name="Protocol">Its protocol's name.</param>
/// <param name="Title">What it shows.</param>
/// <param name="MeasuredAt">The time of its newest row. If the rows' times differ, a last column has them.</param>
/// <param name="Source">The simulator if any row is simulated, and else the newest row's source if known.</param>
/// <param name="Columns">Those in which any row has a value.</param>
/// <param name="Rows">A cell for each column.</param>
internal sealed record ResultTable(
    string Protocol,
    string Title,
    DateTimeOffset? MeasuredAt,
    CalibrationOrigin? Source,
    IReadOnlyList<Column> Columns,
    IReadOnlyList<Cell[]> Rows
)
{
    /// <returns>Null if it has no rows.</returns>
    public static ResultTable? Of(string protocol, TableLayout layout, Calibration calibration)
    {
        var rows = layout
            .Rows.Select(row => row with { MeasuredAt = row.MeasuredAt ?? calibration.MeasuredAt })
            .ToList();
        if (rows.Count == 0)
            return null;

        var timesDiffer = rows.Exists(row => row.MeasuredAt != rows[0].MeasuredAt);
        Column[] columns = [.. layout.Columns, "measured"];
        var cells = rows.ConvertAll(Cell[] (row) => [.. row.Cells, timesDiffer ? TimeOf(row) : null]);
        var filled = Enumerable
            .Range(0, columns.Length)
            .Where(place => cells.Exists(row => !row[place].IsEmpty))
            .ToArray();

        var newest = rows.Max(row => row.MeasuredAt);
        var ownSource = newest == calibration.MeasuredAt ? calibration.Source : null;
        return new ResultTable(
            protocol,
            layout.Title,
            newest,
            rows.Exists(row => row.Simulated is true) ? CalibrationOrigin.Simulator : ownSource,
            Array.ConvertAll(filled, place => columns[place]),
            cells.ConvertAll(row => Array.ConvertAll(filled, place => row[place]))
        );
    }

    private static string? TimeOf(TableRow row) =>
        row.MeasuredAt?.UtcDateTime.ToString("yyyy-MM-dd'T'HH:mm:ss'Z'", CultureInfo.InvariantCulture);
}
