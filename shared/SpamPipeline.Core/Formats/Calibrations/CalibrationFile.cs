using System.Text.Json;
using SpamPipeline.Core.Formats.Calibrations;
using SpamPipeline.Core.Formats.Ibm;
using SpamPipeline.Core.Knowledge;
using SpamPipeline.Core.Text;

namespace SpamPipeline.Core;

/// <summary>Reads and writes calibrations as files.</summary>
public static class CalibrationFile
{
    /// <summary>
    /// Reads our JSON or CSV, IBM's properties JSON or CSV download, or M3's file. It marks dead qubits, and derives
    /// the readout errors where a preparation error is given.
    /// </summary>
    /// <param name="file">The file's content.</param>
    /// <param name="shots">
    /// The shots behind each combined error, which give standard errors to those that lack them.
    /// </param>
    /// <exception cref="InvalidInputException">The file is no calibration, or holds an impossible value.</exception>
    public static Calibration Read(ReadOnlyMemory<byte> file, long? shots = null)
    {
        if (!Json.Resembles(file))
            return Complete(CalibrationCsv.Read(TextInput.ToText(file)), shots);

        using var document = Json.Parse(file);
        var root = document.RootElement;
        if (IbmProperties.Matches(root))
            return Complete(From(IbmProperties.Read(root)), shots);
        if (M3File.Matches(root))
        {
            var m3 = M3File.Read(root);
            return Complete(m3.ToCalibration(), shots ?? m3.Shots);
        }

        return Complete(Json.Read<Calibration>(root), shots);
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
        new() { MeasuredAt = properties.UpdatedAt, Qubits = [.. properties.Qubits.Select(FromIbmQubit)] };

    /// <summary>A qubit as IBM reports it.</summary>
    internal static QubitCalibration Reported(int qubit, double? error0, double? error1, bool operational)
    {
        var reason = WhyDead(operational, hasErrors: error0 is not null || error1 is not null);
        return new QubitCalibration
        {
            Qubit = qubit,
            Spam0 = error0 is { } first ? new(first) : null,
            Spam1 = error1 is { } second ? new(second) : null,
            Status = reason is null ? QubitStatus.Ok : QubitStatus.Dead,
            Reason = reason,
        };
    }

    private static string? WhyDead(bool operational, bool hasErrors)
    {
        if (!operational)
            return "it is reported as not operational";
        return hasErrors ? null : "no errors are reported for it";
    }

    private static QubitCalibration FromIbmQubit(IbmValue[] values, int qubit)
    {
        var error0 = values.Error0();
        var error1 = values.Error1();
        var latest = new[] { error0?.Date, error1?.Date }.Max();
        return Reported(qubit, error0?.Value, error1?.Value, values.Operational()) with { MeasuredAt = latest };
    }

    private static Calibration Complete(Calibration asRead, long? shots)
    {
        var calibration = CalibrationCheck.Complete(asRead);
        if (shots is not { } count)
            return calibration;

        Require.That(count > 0, $"shots is {count}; it must be at least 1.");
        var qubits = calibration.Qubits.Select(qubit => WithShotNoise(qubit, count));
        return CalibrationCheck.Complete(calibration with { Qubits = [.. qubits] });
    }

    private static QubitCalibration WithShotNoise(QubitCalibration qubit, long shots)
    {
        return qubit with { Spam0 = WithError(qubit.Spam0), Spam1 = WithError(qubit.Spam1) };

        Estimate? WithError(Estimate? rate) => rate is { StdError: null } ? Estimate.OfRate(rate.Value, shots) : rate;
    }
}
