using System.Numerics;
using System.Text.Json;
using SpamPipeline.Core.Text;

namespace SpamPipeline.Core.Formats.Calibrations;

/// <summary>A group's assignment matrix, indexed [read][prepared], with bit 0 the least significant.</summary>
internal sealed record JointMatrix(IReadOnlyList<int> Qubits, double[][] Entries);

/// <summary>A full assignment matrix, bare or in a field named matrix.</summary>
internal static class JointMatrixFile
{
    public const string Shape = "a joint matrix indexed [read][prepared], [[0.99,0.03],[0.01,0.97]]";

    private const int MostBits = 10;

    /// <summary>Probabilities that were rounded for printing miss a sum of 1 by up to this.</summary>
    private const double SumTolerance = 5e-3;

    /// <summary>Sums this near to 1 are exact but for floating point.</summary>
    private const double ExactSum = 1e-6;

    public static bool Matches(JsonElement root) =>
        root.Field("matrix")?.First()?.ValueKind == JsonValueKind.Array
        || root.First()?.First()?.ValueKind == JsonValueKind.Number;

    public static Calibration Read(JsonElement root, ReadingNotes notes)
    {
        notes.UnknownFields(root, ["matrix", "shots", .. BitLayout.Fields]);
        notes.Shots ??= root.Whole<long>("shots");
        var fit = PreparedFit.Of(Matrix(root, notes), notes);
        return fit with { MeasuredAt = Typed.Time(root, "measuredAt") };
    }

    public static JointMatrix Matrix(JsonElement root, ReadingNotes notes)
    {
        var entries = ByColumns(Square(Rows(root)), notes);
        var qubits = BitLayout.Qubits(root, BitOperations.Log2((uint)entries.Length), notes);
        if (BitLayout.StatedOrder(root) == BitOrder.Left)
            Array.Reverse(qubits);
        return new JointMatrix(qubits, entries);
    }

    private static JsonElement Rows(JsonElement root) => root.Field("matrix") ?? root;

    private static double[][] Square(JsonElement rows)
    {
        var size = rows.GetArrayLength();
        Require.That(
            size is >= 2 and <= (1 << MostBits) && BitOperations.IsPow2(size) && rows.EnumerateArray().All(IsFull),
            $"A joint matrix is square, with 2, 4, 8 and up to {1 << MostBits} rows, and this list of {size} is not. "
                + $"Give each qubit's two errors as a table with the columns qubit, spam0 and spam1."
        );
        return [.. rows.EnumerateArray().Select(row => row.EnumerateArray().Select(Probability).ToArray())];

        bool IsFull(JsonElement row) => row.ValueKind == JsonValueKind.Array && row.GetArrayLength() == size;
    }

    private static double Probability(JsonElement entry)
    {
        var value = Typed.AsNumber(entry, "An entry of the matrix");
        Require.That(
            value is >= 0 and <= 1,
            $"An entry of the matrix is {value}; give probabilities, with each prepared state's summing to 1."
        );
        return value;
    }

    /// <summary>
    /// Puts the prepared states in the columns. Where the errors are nearly symmetric, the rows and the columns both
    /// sum to nearly 1, so the nearer decides.
    /// </summary>
    private static double[][] ByColumns(double[][] rows, ReadingNotes notes)
    {
        var columns = Transposed(rows);
        var rowsMiss = LargestMiss(rows);
        var columnsMiss = LargestMiss(columns);
        Require.That(
            Math.Min(rowsMiss, columnsMiss) < SumTolerance,
            $"The matrix's columns miss a sum of 1 by up to {columnsMiss:G3}. "
                + $"Entry [read][prepared] is the probability of that reading, so each column must sum to 1."
        );
        var isTransposed = columnsMiss > ExactSum && rowsMiss < columnsMiss;
        if (isTransposed)
        {
            notes.Doubt(
                "The rows of the calibration's matrix sum to 1, rather than its columns, so it was read as "
                    + "[prepared][read]. Transpose it to confirm that."
            );
        }

        var byPrepared = isTransposed ? rows : columns;
        return Transposed(Array.ConvertAll(byPrepared, Normalized));
    }

    private static double LargestMiss(double[][] rows) => rows.Max(row => Math.Abs(row.Sum() - 1));

    private static double[] Normalized(double[] row)
    {
        var sum = row.Sum();
        return Array.ConvertAll(row, value => value / sum);
    }

    private static double[][] Transposed(double[][] rows) =>
        [.. Enumerable.Range(0, rows.Length).Select(column => Array.ConvertAll(rows, row => row[column]))];
}
