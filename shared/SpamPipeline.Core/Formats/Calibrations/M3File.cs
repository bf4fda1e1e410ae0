using System.Text.Json;
using SpamPipeline.Core.Text;

namespace SpamPipeline.Core.Formats.Calibrations;

/// <summary>mthree's calibration file: <c>Cals[qubit][measured][prepared]</c>, null where not calibrated. The old form is that list alone.</summary>
internal sealed record M3File(
    double[][]?[] Cals,
    DateTimeOffset? Timestamp = null,
    string? Backend = null,
    long? Shots = null
)
{
    public static Calibration Read(JsonElement root, ref long? shots)
    {
        var file =
            root.ValueKind == JsonValueKind.Array
                ? new M3File(Json.Read<double[][]?[]>(root))
                : Json.ReadForeign<M3File>(root);
        shots ??= file.Shots;
        return new Calibration
        {
            MeasuredAt = file.Timestamp,
            Qubits =
            [
                .. file
                    .Cals.Index()
                    .Where(entry => entry.Item is not null)
                    .Select(entry =>
                        entry.Item is [[var right0, var error1], [var error0, var right1]]
                        && Math.Abs(right0 + error0 - 1) < 1e-3
                        && Math.Abs(right1 + error1 - 1) < 1e-3
                            ? CalibrationFile.Reported(entry.Index, error0, error1, operational: true)
                            : throw new InvalidInputException(
                                $"Qubit {entry.Index}'s entry must be a 2 by 2 matrix whose columns sum to 1, as in M3's files."
                            )
                    ),
            ],
        };
    }

    public static string Write(Calibration calibration, int qubitCount)
    {
        var cals = new double[][]?[Math.Max(qubitCount, calibration.Qubits.Max(qubit => qubit.Qubit) + 1)];
        foreach (var qubit in calibration.Qubits.Where(qubit => qubit.Spam0 is not null))
        {
            cals[qubit.Qubit] =
            [
                [1 - qubit.Spam.Error0, qubit.Spam.Error1],
                [qubit.Spam.Error0, 1 - qubit.Spam.Error1],
            ];
        }

        return JsonSerializer.Serialize(new M3File(cals, calibration.MeasuredAt, calibration.Device), Json.Options)
            + "\n";
    }
}
