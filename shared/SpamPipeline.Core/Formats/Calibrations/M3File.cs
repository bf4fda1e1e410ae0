using System.Text.Json;
using SpamPipeline.Core.Text;

namespace SpamPipeline.Core.Formats.Calibrations;

/// <summary>
/// mthree's calibration file: <c>Cals[qubit][measured][prepared]</c>, null where not calibrated. The old form is that
/// list alone.
/// </summary>
internal sealed record M3File(
    double[][]?[] Cals,
    DateTimeOffset? Timestamp = null,
    string? Backend = null,
    long? Shots = null,
    int[]? Simulated = null
)
{
    public const string Shape = "M3's file";

    private const double ColumnSumTolerance = 1e-3;

    private static readonly string[] Fields = ["cals", "timestamp", "backend", "shots", "simulated"];

    public static bool Matches(JsonElement root) =>
        root.ValueKind == JsonValueKind.Array
            ? root.EnumerateArray().All(IsMatrixOrNull)
            : root.Field("cals") is not null;

    public static Calibration Read(JsonElement root, ReadingNotes notes)
    {
        var file =
            root.ValueKind == JsonValueKind.Array
                ? new M3File(ByColumns(Json.Read<double[][]?[]>(root), notes))
                : Json.ReadForeign<M3File>(root);
        notes.Unknown("field", Typed.FieldNames(root).Except(Fields, StringComparer.OrdinalIgnoreCase), Fields);
        notes.Shots ??= file.Shots;
        return file.ToCalibration();
    }

    public static string Write(Calibration calibration, int qubitCount)
    {
        var lastQubit = calibration.Qubits.Max(qubit => qubit.Qubit);
        var cals = new double[][]?[Math.Max(qubitCount, lastQubit + 1)];
        foreach (var qubit in calibration.Qubits.Where(qubit => qubit.Spam0 is not null))
        {
            cals[qubit.Qubit] =
            [
                [1 - qubit.Spam.Error0, qubit.Spam.Error1],
                [qubit.Spam.Error0, 1 - qubit.Spam.Error1],
            ];
        }

        int[] simulated = [.. calibration.Qubits.Where(qubit => qubit.Simulated is true).Select(qubit => qubit.Qubit)];
        var isUndated = calibration.Qubits.Any(qubit => qubit.Undated is true);
        var file = new M3File(cals, isUndated ? null : calibration.MeasuredAt, calibration.Device)
        {
            Simulated = simulated.Length == 0 ? null : simulated,
        };
        return JsonSerializer.Serialize(file, Json.Options) + "\n";
    }

    /// <summary>A bare list may come from other tools than M3, which put the prepared states in the rows.</summary>
    private static double[][]?[] ByColumns(double[][]?[] matrices, ReadingNotes notes)
    {
        var given = matrices.OfType<double[][]>().ToList();
        var areTwoByTwo = given.Count > 0 && given.TrueForAll(matrix => matrix is [[_, _], [_, _]]);
        if (!areTwoByTwo || !JointMatrixFile.IsTransposed(given))
            return matrices;
        notes.Doubt(JointMatrixFile.TransposedDoubt());
        return Array.ConvertAll(matrices, matrix => matrix is null ? null : JointMatrixFile.Transposed(matrix));
    }

    private static bool IsMatrixOrNull(JsonElement entry) =>
        entry.ValueKind == JsonValueKind.Null || entry.First()?.ValueKind == JsonValueKind.Array;

    private bool? MarkOf(int qubit) => Simulated?.Contains(qubit) is true ? true : null;

    private Calibration ToCalibration()
    {
        var qubits = new List<QubitCalibration>();
        foreach (var (qubit, matrix) in Cals.Index())
        {
            if (matrix is not null)
                qubits.Add(ReadQubit(qubit, matrix) with { Simulated = MarkOf(qubit) });
        }

        return new Calibration { MeasuredAt = Timestamp, Qubits = qubits };
    }

    public static QubitCalibration ReadQubit(int qubit, double[][] matrix)
    {
        if (
            matrix is [[var right0, var error1], [var error0, var right1]]
            && SumToOne(right0, error0)
            && SumToOne(right1, error1)
        )
        {
            return new ReportedQubit(qubit, new Estimate(error0), new Estimate(error1)).ToCalibration();
        }

        throw new InvalidInputException(
            $"Qubit {qubit}'s entry must be a 2 by 2 matrix whose columns sum to 1, as in M3's files."
        );
    }

    private static bool SumToOne(double right, double error) => Math.Abs(right + error - 1) < ColumnSumTolerance;
}
