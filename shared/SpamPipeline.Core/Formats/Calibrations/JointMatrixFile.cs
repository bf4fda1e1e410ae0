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

    /// <summary>Entries this near to each other differ only by floating point.</summary>
    private const double SameEntry = 1e-9;

    private const string OrderNeeded =
        "A joint matrix does not show which end of its index is bit 0, and the wrong end would swap the qubits' "
        + "errors. Give the calibration's bit order: right if the first qubit is the lowest bit, as in Qiskit, or left "
        + "if it is the highest, as in Cirq, Qibo and numpy.kron(first, second). "
        + "In Python, give bit_order to Mitigator, Calibration.load or import_calibration. "
        + "On the command line, give --calibration-bit-order, or --bit-order to an import. "
        + "Over HTTP, add ?bitOrder=. Or save the file as {\"bitOrder\":\"right\",\"matrix\":…}.";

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
        var entries = Entries(Rows(root), notes);
        var order = BitLayout.StatedOrder(root, notes);
        Require.That(order is not null || IsSameFromBothEnds(entries), OrderNeeded);
        var qubits = BitLayout.Qubits(root, BitOperations.Log2((uint)entries.Length), notes);
        notes.IsBitOrderAssumed = false;
        if (order == BitOrder.Left)
            Array.Reverse(qubits);
        return new JointMatrix(qubits, entries);
    }

    /// <summary>A matrix indexed [read][prepared], from one that is expected to be indexed as is said.</summary>
    public static double[][] Entries(JsonElement rows, ReadingNotes notes, bool rowsArePrepared = false)
    {
        var square = Square(rows);
        var asExpected = rowsArePrepared ? Transposed(square) : square;
        var isTransposed = IsTransposed([asExpected]);
        if (isTransposed)
            notes.Doubt(TransposedDoubt(rowsArePrepared));
        var byPrepared = isTransposed ? asExpected : Transposed(asExpected);
        var miss = LargestMiss(byPrepared);
        Require.That(
            miss < SumTolerance,
            $"The matrix's {(rowsArePrepared ? "rows" : "columns")} miss a sum of 1 by up to "
                + $"{LargestMiss(Transposed(asExpected)):G3}. Each holds the probabilities of one prepared state's "
                + $"readings, so each {(rowsArePrepared ? "row" : "column")} must sum to 1."
        );
        return Transposed(Array.ConvertAll(byPrepared, Normalized));
    }

    /// <summary>
    /// Whether square matrices have the prepared states in their rows. Where the errors are nearly symmetric, the rows
    /// and the columns both sum to nearly 1, so the nearer decides.
    /// </summary>
    public static bool IsTransposed(IReadOnlyList<double[][]> matrices)
    {
        var columnsMiss = matrices.Max(matrix => LargestMiss(Transposed(matrix)));
        return columnsMiss > ExactSum && matrices.Max(LargestMiss) < Math.Min(columnsMiss, SumTolerance);
    }

    public static string TransposedDoubt(bool rowsWereExpected = false)
    {
        var (found, expected, indexing) = rowsWereExpected
            ? ("columns", "rows", "[read][prepared]")
            : ("rows", "columns", "[prepared][read]");
        return $"The {found} of the calibration's matrix sum to 1, rather than its {expected}, so it was read as "
            + $"{indexing}. Transpose it to confirm that.";
    }

    public static double[][] Transposed(double[][] rows) =>
        [.. Enumerable.Range(0, rows.Length).Select(column => Array.ConvertAll(rows, row => row[column]))];

    private static bool IsSameFromBothEnds(double[][] entries)
    {
        var width = BitOperations.Log2((uint)entries.Length);
        var states = Enumerable.Range(0, entries.Length).ToArray();
        var mirrored = Array.ConvertAll(states, Mirrored);
        return states.All(read => states.All(prepared => Difference(read, prepared) < SameEntry));

        int Mirrored(int state) => Enumerable.Range(0, width).Sum(bit => ((state >> bit) & 1) << (width - 1 - bit));

        double Difference(int read, int prepared) =>
            Math.Abs(entries[read][prepared] - entries[mirrored[read]][mirrored[prepared]]);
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

    private static double LargestMiss(double[][] rows) => rows.Max(row => Math.Abs(row.Sum() - 1));

    private static double[] Normalized(double[] row)
    {
        var sum = row.Sum();
        return Array.ConvertAll(row, value => value / sum);
    }
}
