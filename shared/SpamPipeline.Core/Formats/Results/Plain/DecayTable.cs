using SpamPipeline.Core.Text;

namespace SpamPipeline.Core.Formats.Results.Plain;

/// <summary>Reads the counts of error patterns by depth from a table.</summary>
internal static class DecayTable
{
    private const string Unknown =
        "The decays are no known table. Give the columns depth, outcome and count, "
        + "or a row for each depth with a column for each of the 2, 4, 8… patterns.";

    private static readonly string[] DepthNames = ["depth", "depths", "layers", "length"];

    /// <summary>These tell apart the circuits at one depth.</summary>
    private static readonly string[] SequenceNames = ["sequence", "seed", "randomization"];

    /// <summary>One entry for each circuit.</summary>
    /// <param name="file">The table.</param>
    /// <param name="depths">The depth of each row or circuit, if the table does not give it.</param>
    public static List<(int Depth, Counts Counts)> Read(TextFile file, IReadOnlyList<int>? depths)
    {
        var circuits = ReadLong(file)
            ?? PatternColumns.Read(file, NamesDepth)
            ?? throw new InvalidInputException(Unknown);
        if (circuits[0].Depth is not null)
        {
            Require.That(depths is null, "The table has its own column of depths; leave depths out.");
            return circuits.ConvertAll(circuit => (Depth(circuit.Depth!), circuit.Counts));
        }

        Require.That(
            depths is not null,
            $"The table has no column named depth. Give depths (--depths), such as 1,5,10: "
                + $"one for each of its {circuits.Count} circuits, in order."
        );
        Require.That(
            depths.Count == circuits.Count,
            $"depths lists {depths.Count}, but the table has {circuits.Count} circuits. Give one for each, in order."
        );
        return [.. depths.Zip(circuits, (depth, circuit) => (depth, circuit.Counts))];
    }

    /// <summary>Reads "1,5,10", as a flag or a query parameter lists depths.</summary>
    public static int[] Depths(string list) => [.. list.Trim('[', ']', ' ').Split(',').Select(Depth)];

    private static int Depth(string cell)
    {
        var isNumber = CsvRow.TryNumber(Cells.Bare(cell), out var depth);
        Require.That(
            isNumber && double.IsInteger(depth) && depth is >= 0 and <= int.MaxValue,
            $"The depth {Require.Quote(cell)} is not a whole number of layers."
        );
        return (int)depth;
    }

    private static bool NamesDepth(string heading) => DepthNames.Contains(CsvRow.PlainName(heading));

    private static bool NamesCircuit(string heading) =>
        CircuitRows.IsLabel(heading) || SequenceNames.Contains(CsvRow.PlainName(heading));

    /// <summary>A row for each outcome of each circuit; null if the table has another shape.</summary>
    private static List<(string? Depth, Counts Counts)>? ReadLong(TextFile file)
    {
        if (CountsTable.Find(file) is not { } table)
            return null;
        var depth = table.Columns(NamesDepth);
        Require.That(depth.Length <= 1, "The table has two columns of depths; keep one.");
        int[] labels = [.. depth.Union(table.Columns(NamesCircuit))];
        return table.Split(labels).ConvertAll(rows => (depth is [] ? null : rows.Labels[0], table.Read(rows, labels)));
    }
}
