using System.Text.Json;
using SpamPipeline.Core.Formats.Calibrations;
using SpamPipeline.Core.Requests;
using SpamPipeline.Core.Text;

namespace SpamPipeline.Cli.Commands;

/// <summary>Reads the values and files named on the command line.</summary>
internal static class Inputs
{
    private const string StandardInput = "-";
    private const int BufferBytes = 64 * 1024;

    /// <summary>Reads and unpacks a file, or standard input for "-", and puts its name before any fault.</summary>
    public static T File<T>(string path, Func<ReadOnlyMemory<byte>, T> read) =>
        Require.Within(path, () => read(PackedFile.Unpack(Bytes(path))));

    public static CountsSource Counts(string path) => File(path, bytes => CountsSource.OfFile(bytes, path));

    /// <summary>Reads a request's body, or the list that is its main field.</summary>
    public static T Body<T, TItem>(string path, Func<TItem[], T> fromList) => File(path, bytes =>
        {
            var isList = LongLists.Sketch(bytes).ValueKind == JsonValueKind.Array;
            return isList ? fromList(Json.Read<TItem[]>(bytes)) : Json.Read<T>(bytes);
        });

    public static CalibrationSeries Calibrations(string path, long? shots, BitOrder? bitOrder) =>
        File(path, bytes => CalibrationDialects.Read(bytes, shots, bitOrder)).DatedByName(Path.GetFileName(path));

    private static ReadOnlyMemory<byte> Bytes(string path)
    {
        Require.That(
            path == StandardInput || System.IO.File.Exists(path),
            Directory.Exists(path) ? "This is a folder; name a file." : "There is no such file."
        );
        using var input = path == StandardInput ? Console.OpenStandardInput() : System.IO.File.OpenRead(path);

        // A buffer that grows as it fills would take up to four times the file's size.
        var expected = input.CanSeek ? input.Length : 0;
        CheckSize(expected);
        using var content = new MemoryStream((int)expected);
        var buffer = new byte[BufferBytes];
        for (var length = input.Read(buffer); length > 0; length = input.Read(buffer))
        {
            CheckSize(content.Length + length);
            content.Write(buffer, 0, length);
        }

        return content.GetBuffer().AsMemory(0, (int)content.Length);
    }

    private static void CheckSize(long bytes) =>
        Require.That(
            bytes <= Limits.BodyBytes,
            $"The file is larger than {Limits.BodyBytes / Limits.Megabyte} MB, the limit. Split it."
        );
}
