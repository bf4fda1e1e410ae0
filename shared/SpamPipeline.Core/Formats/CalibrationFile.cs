namespace SpamPipeline.Core;

/// <summary>Reads and writes calibrations as files.</summary>
public static class CalibrationFile
{
    /// <summary>Reads a calibration, marks its dead qubits, and derives the readout errors where a preparation error is given.</summary>
    /// <param name="file">The file's content.</param>
    /// <exception cref="InvalidInputException">The file is no calibration, or holds an impossible value.</exception>
    public static Calibration Read(ReadOnlyMemory<byte> file) => CalibrationCheck.Complete(Json.Read<Calibration>(file));
}
