using System.Text.Json;

namespace SpamPipeline.Cli;

/// <summary>Reads the values and files named on the command line.</summary>
internal static class Inputs
{
    /// <summary>Reads "3,5" or "0-6,9", keeping the order.</summary>
    public static int[] Qubits(string text) =>
    [
        .. text.Trim('[', ']', ' ').Split(',', StringSplitOptions.TrimEntries).SelectMany(item =>
        {
            var ends = item.Split('-').Select(end => int.TryParse(end, out var qubit) && qubit < Limits.DeviceQubits ? qubit : -1).ToArray();
            Require.That(ends.Length <= 2 && ends[0] >= 0 && ends[^1] >= ends[0], $"{Require.Quote(text)} is not a list of qubits. Write it like 3,5 or 0-6, with numbers below {Limits.DeviceQubits}.");
            return Enumerable.Range(ends[0], ends[^1] - ends[0] + 1);
        }),
    ];

    public static DateTimeOffset? Time(string? text) => text is null ? null : UtcTimeConverter.Parse(text);

    /// <summary>Reads an enum's value by the name that it has in JSON.</summary>
    public static T? Choice<T>(string? text, string option)
        where T : struct, Enum
    {
        if (text is null)
            return null;
        var names = Enum.GetValues<T>().ToDictionary(value => JsonNamingPolicy.CamelCase.ConvertName(value.ToString()), StringComparer.OrdinalIgnoreCase);
        Require.That(names.TryGetValue(text, out var choice), $"{option} is {Require.Quote(text)}; choose from {Require.List(names.Keys)}.");
        return choice;
    }

    /// <summary>Reads a file, or standard input for "-", and puts its name before any fault in it.</summary>
    public static T File<T>(string path, Func<ReadOnlyMemory<byte>, T> read)
    {
        try
        {
            return read(Bytes(path));
        }
        catch (InvalidInputException error)
        {
            throw new InvalidInputException($"{path}: {error.Message}", error);
        }
    }

    public static JsonElement JsonFile(string path) => File(path, Json.Read<JsonElement>);

    private static ReadOnlyMemory<byte> Bytes(string path)
    {
        Require.That(path == "-" || System.IO.File.Exists(path), Directory.Exists(path) ? "This is a folder; name a file." : "There is no such file.");
        using var input = path == "-" ? Console.OpenStandardInput() : System.IO.File.OpenRead(path);
        using var content = new MemoryStream();
        var buffer = new byte[1 << 16];
        while (input.Read(buffer) is > 0 and var length)
        {
            content.Write(buffer, 0, length);
            Require.That(content.Length <= Limits.BodyBytes, $"The file is larger than {Limits.BodyBytes / 1_000_000} MB, the limit. Split it.");
        }

        return content.GetBuffer().AsMemory(0, (int)content.Length);
    }
}
