using System.Buffers;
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
    private readonly List<Run> _runs = [];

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
        using var row = table.Start();
        CircuitRows? current = null;
        for (var (start, line) = (0, row.Line); table.Next(row); (start, line) = (row.Position, row.Line))
        {
            if (Relabel(row, columns, labels) || current is null)
            {
                current = Find(circuits, table, labels);
                current._runs.Add(new Run(start, End: start, line, Rows: 0));
            }

            current._runs[^1] = current._runs[^1] with { End = row.Position, Rows = current._runs[^1].Rows + 1 };
            current.Count++;
        }

        if (current is null)
            return [new CircuitRows(table, labels)];
        var first = circuits.GetAt(0).Value;
        Require.That(
            first.Name is not null || circuits.Count == 1,
            $"Line {first._runs[0].LineAbove + 1} names no circuit, though later rows do. Label it, or remove it."
        );
        return [.. circuits.Values];
    }

    /// <summary>Reads each row, and puts its line's number before any fault found in it.</summary>
    public void Read(Action<CsvCursor> read)
    {
        using var row = new CsvCursor(OwnText(), _table.Delimiter);
        try
        {
            foreach (var run in _runs)
            {
                row.Line = run.LineAbove;
                for (var done = 0; done < run.Rows && row.Next(); done++)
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
            TextInput.RequireIntact(cell);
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

    /// <summary>Scattered rows are copied together, since a reader for each run would be slow.</summary>
    private ReadOnlyMemory<byte> OwnText()
    {
        if (_runs is [var only])
            return _table.Body[only.Start..only.End];
        var text = new ArrayBufferWriter<byte>();
        foreach (var run in _runs)
            text.Write(_table.Body.Span[run.Start..run.End]);
        return text.WrittenMemory;
    }

    /// <summary>Rows that are next to each other, by their bytes in the table's body.</summary>
    private readonly record struct Run(int Start, int End, int LineAbove, int Rows);
}
