using System.Text.Json;
using SpamPipeline.Core.Formats.Calibrations;
using SpamPipeline.Core.Formats.Ibm;
using SpamPipeline.Core.Knowledge;
using SpamPipeline.Core.Text;

namespace SpamPipeline.Core;

/// <summary>A form in which a calibration can be written.</summary>
public enum CalibrationFormat
{
    /// <summary>Everything.</summary>
    Json,

    /// <summary>A row for each qubit, with its errors, their standard errors and δ_SP's interval.</summary>
    Csv,

    /// <summary>The combined errors, for mthree's <c>cals_from_file</c>.</summary>
    M3,
}

/// <summary>Reads and writes calibrations as files.</summary>
public static class CalibrationFile
{
    /// <summary>
    /// Reads our JSON or CSV, IBM's properties JSON or CSV download, or M3's file. It marks dead qubits, and derives
    /// the readout errors where a preparation error is given.
    /// </summary>
    /// <param name="file">The file's content.</param>
    /// <param name="shots">The shots behind each combined error, which give standard errors to those that lack them.</param>
    /// <exception cref="InvalidInputException">The file is no calibration, or holds an impossible value.</exception>
    public static Calibration Read(ReadOnlyMemory<byte> file, long? shots = null)
    {
        Calibration calibration;
        if (Json.Resembles(file))
        {
            using var document = Json.Parse(file);
            var root = document.RootElement;
            calibration =
                IbmProperties.Matches(root) ? From(IbmProperties.Read(root))
                : root.ValueKind == JsonValueKind.Array || root.Field("cals") is not null ? M3File.Read(root, ref shots)
                : Json.Read<Calibration>(root);
        }
        else
        {
            calibration = CalibrationCsv.Read(TextInput.ToText(file));
        }

        calibration = CalibrationCheck.Complete(calibration);
        if (shots is not { } count)
            return calibration;
        Require.That(count > 0, $"shots is {count}; it must be at least 1.");
        Estimate? WithError(Estimate? rate) => rate is { StdError: null } ? Estimate.OfRate(rate.Value, count) : rate;
        return CalibrationCheck.Complete(
            calibration with
            {
                Qubits =
                [
                    .. calibration.Qubits.Select(qubit =>
                        qubit with
                        {
                            Spam0 = WithError(qubit.Spam0),
                            Spam1 = WithError(qubit.Spam1),
                        }
                    ),
                ],
            }
        );
    }

    /// <summary>Writes a calibration.</summary>
    /// <param name="calibration">The calibration.</param>
    /// <param name="format">The form.</param>
    /// <param name="qubitCount">The device's size, since M3 wants an entry for every qubit.</param>
    public static string Write(Calibration calibration, CalibrationFormat format, int qubitCount = 0) =>
        format switch
        {
            CalibrationFormat.Csv => CalibrationCsv.Write(calibration),
            CalibrationFormat.M3 => M3File.Write(calibration, qubitCount),
            _ => JsonSerializer.Serialize(calibration, Json.Indented) + "\n",
        };

    internal static Calibration From(IbmProperties properties) =>
        new()
        {
            MeasuredAt = properties.UpdatedAt,
            Qubits =
            [
                .. properties.Qubits.Select(
                    (values, qubit) =>
                    {
                        var (error0, error1) = (values.Find("prob_meas1_prep0"), values.Find("prob_meas0_prep1"));
                        return Reported(qubit, error0?.Value, error1?.Value, values.Operational()) with
                        {
                            MeasuredAt = new[] { error0?.Date, error1?.Date }.Max(),
                        };
                    }
                ),
            ],
        };

    /// <summary>A qubit as IBM reports it.</summary>
    internal static QubitCalibration Reported(int qubit, double? error0, double? error1, bool operational)
    {
        var reason =
            !operational ? "it is reported as not operational"
            : error0 is null && error1 is null ? "no errors are reported for it"
            : null;
        return new QubitCalibration
        {
            Qubit = qubit,
            Spam0 = error0 is { } first ? new(first) : null,
            Spam1 = error1 is { } second ? new(second) : null,
            Status = reason is null ? QubitStatus.Ok : QubitStatus.Dead,
            Reason = reason,
        };
    }
}
