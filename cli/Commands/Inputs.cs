using System.Text.Json;
using System.Text.RegularExpressions;
using SpamPipeline.Core.Text;

namespace SpamPipeline.Cli.Commands;

/// <summary>Reads the values and files named on the command line.</summary>
internal static partial class Inputs
{
    public static DateTimeOffset? Time(string? text) => text is null ? null : UtcTimeConverter.Parse(text);

    /// <summary>Reads a file, or standard input for "-", and puts its name before any fault in it.</summary>
    public static T File<T>(string path, Func<ReadOnlyMemory<byte>, T> read) =>
        Require.Within(path, () => read(Bytes(path)));

    /// <summary>A file of counts as a request holds it: JSON as it is, and a table as text.</summary>
    public static JsonElement Counts(string path) =>
        File(path, bytes =>
            Json.Resembles(bytes)
                ? Json.Parse(bytes).RootElement
                : JsonSerializer.SerializeToElement(TextInput.ToText(bytes))
        );

    /// <summary>IBM's CSV downloads have their time only in their name.</summary>
    public static Calibration Calibration(string path, long? shots = null)
    {
        var calibration = File(path, bytes => CalibrationFile.Read(bytes, shots));
        return calibration.MeasuredAt is null && TimeInName().Match(Path.GetFileName(path)) is { Success: true } time
            ? calibration with
            {
                MeasuredAt = Time(time.Value.Replace('_', ':')),
            }
            : calibration;
    }

    [GeneratedRegex(@"\d{4}-\d\d-\d\dT\d\d[_:]\d\d[_:]\d\dZ")]
    private static partial Regex TimeInName();

    private static ReadOnlyMemory<byte> Bytes(string path)
    {
        Require.That(
            path == "-" || System.IO.File.Exists(path),
            Directory.Exists(path) ? "This is a folder; name a file." : "There is no such file."
        );
        using var input = path == "-" ? Console.OpenStandardInput() : System.IO.File.OpenRead(path);
        using var content = new MemoryStream();
        var buffer = new byte[1 << 16];
        while (input.Read(buffer) is > 0 and var length)
        {
            content.Write(buffer, 0, length);
            Require.That(
                content.Length <= Limits.BodyBytes,
                $"The file is larger than {Limits.BodyBytes / 1_000_000} MB, the limit. Split it."
            );
        }

        return content.GetBuffer().AsMemory(0, (int)content.Length);
    }
}
