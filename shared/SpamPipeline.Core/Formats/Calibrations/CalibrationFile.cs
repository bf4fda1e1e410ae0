using System.Text.Json;
using SpamPipeline.Core.Diagnostics;
using SpamPipeline.Core.Formats.Calibrations;
using SpamPipeline.Core.Text;

namespace SpamPipeline.Core;

/// <summary>Reads and writes calibrations as files.</summary>
public static class CalibrationFile
{
    /// <summary>
    /// Reads our JSON or CSV, the errors that IBM, Braket, IQM or Cirq report, M3's file, counts by prepared state, or
    /// a joint matrix, alone or in a zip or gzip. It marks dead qubits, and derives the readout errors where a
    /// preparation error is given. Of a table with several dates it takes each qubit's newest row.
    /// <see cref="Calibration.Input"/> says how the file was read, and <see cref="Calibration.Warnings"/> what in it
    /// was doubtful or not used.
    /// </summary>
    /// <param name="file">The file's content.</param>
    /// <param name="shots">
    /// The shots behind each combined error, which give standard errors to those that lack them.
    /// </param>
    /// <param name="bitOrder">
    /// Which end of a matrix's index or of a prepared state holds bit 0. A joint matrix that does not say needs it.
    /// </param>
    /// <exception cref="InvalidInputException">The file is no calibration, or holds an impossible value.</exception>
    public static Calibration Read(ReadOnlyMemory<byte> file, long? shots = null, BitOrder? bitOrder = null) =>
        CalibrationDialects.Read(file, shots, bitOrder).Newest();

    /// <summary>Writes a calibration.</summary>
    /// <param name="calibration">The calibration.</param>
    /// <param name="format">The form.</param>
    /// <param name="qubitCount">The device's size, since M3 wants an entry for every qubit.</param>
    public static string Write(Calibration calibration, CalibrationFormat format, int qubitCount = 0) =>
        format switch
        {
            CalibrationFormat.Csv => CalibrationCsv.Write(calibration),
            CalibrationFormat.M3 => M3File.Write(calibration, qubitCount),
            _ => JsonSerializer.Serialize(calibration with { Input = null }, Json.Indented) + "\n",
        };

    /// <summary>Warns if results from the written file would lack the calibration's clusters.</summary>
    internal static IReadOnlyList<Warning> Losses(Calibration calibration, CalibrationFormat format)
    {
        if (format == CalibrationFormat.Json || calibration.Clusters is not { Count: > 0 } clusters)
            return [];
        var qubits = Require.List(clusters.SelectMany(cluster => cluster.Qubits).Order());
        var message =
            $"The {Json.Name(format)} format cannot hold the clusters of qubit {qubits}, so results from this file "
            + "take their errors to be independent. Export json to keep them.";
        return [WarningCode.ClustersLeftOut.Saying(message)];
    }
}
