using SpamPipeline.Core.Text;

namespace SpamPipeline.Core.Formats.Results.Plain;

/// <summary>The rows of a table that belong to one circuit. They need not be next to each other.</summary>
internal sealed class CircuitRows
{
    /// <summary>The columns whose values tell circuits apart.</summary>
    private static readonly string[] LabelNames =
    [
        "job",
        "jobid",
        "task",
        "taskid",
        "circuit",
        "circuitid",
        "circuitindex",
        "circuitname",
        "experiment",
        "run",
        "pub",
        "basis",
        "depth",
    ];

    private readonly CsvTable _table;
    private readonly List<(CsvCursor.Bookmark Start, int Rows)> _runs = [];

    private CircuitRows(CsvTable table, string[] labels)
    {
        _table = table;
        Labels = labels;
    }

    /// <summary>The circuit's value in each of the columns that the table was split by.</summary>
    public IReadOnlyList<string> Labels { get; }

    public string? Name => Labels.Any(label => label.Length > 0) ? string.Join(' ', Labels) : null;

    public int Count { get; private set; }

    public static bool IsLabel(string heading) => LabelNames.Contains(CsvRow.PlainName(heading));

    public static CircuitRows All(CsvTable table) => Split(table, [])[0];

    /// <summary>
    /// One circuit for each combination of values in these columns, in the order of first appearance. An empty cell
    /// repeats the one above it, as a spreadsheet's merged cells do.
    /// </summary>
    public static List<CircuitRows> Split(CsvTable table, int[] columns)
    {
        var circuits = new OrderedDictionary<string, CircuitRows>();
        var labels = Array.ConvertAll(columns, _ => "");
        var row = table.Start();
        CircuitRows? current = null;
        for (var start = row.Place; table.Next(row); start = row.Place)
        {
            if (Relabel(row, columns, labels) || current is null)
            {
                current = Find(circuits, table, labels);
                current._runs.Add((start, 0));
            }

            current._runs[^1] = (current._runs[^1].Start, current._runs[^1].Rows + 1);
            current.Count++;
        }

        return current is null ? [new CircuitRows(table, labels)] : [.. circuits.Values];
    }

    /// <summary>Reads each row, and puts its line's number before any fault found in it.</summary>
    public void Read(Action<CsvCursor> read)
    {
        var row = _table.Start();
        try
        {
            foreach (var (start, rows) in _runs)
            {
                row.Place = start;
                for (var done = 0; done < rows && row.Next(); done++)
                    read(row);
            }
        }
        catch (InvalidInputException error)
        {
            throw new InvalidInputException($"Line {row.Line}: {error.Message}", error);
        }
    }

    /// <summary>Takes a row's labels, and says whether any differs from the row above.</summary>
    private static bool Relabel(CsvCursor row, int[] columns, string[] labels)
    {
        var changed = false;
        for (var index = 0; index < columns.Length; index++)
        {
            var cell = row[columns[index]];
            if (cell.IsEmpty || cell.SequenceEqual(labels[index]))
                continue;
            labels[index] = cell.ToString();
            changed = true;
        }

        return changed;
    }

    private static CircuitRows Find(OrderedDictionary<string, CircuitRows> circuits, CsvTable table, string[] labels)
    {
        var key = string.Join('\0', labels);
        if (!circuits.TryGetValue(key, out var circuit))
            circuits[key] = circuit = new CircuitRows(table, [.. labels]);
        Require.That(
            circuits.Count <= Limits.BatchCircuits,
            $"The table holds more than {Limits.BatchCircuits:N0} circuits, the limit."
        );
        return circuit;
    }
}
