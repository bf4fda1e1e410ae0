using System.Text.Json;
using SpamPipeline.Core.Formats.Results;
using SpamPipeline.Core.Formats.Results.Plain;
using SpamPipeline.Core.Text;

namespace SpamPipeline.Core;

/// <summary>
/// Reads counts as users and providers save them: JSON, a printed Python dictionary, CSV or a NumPy array, alone or in
/// a zip or gzip.
/// </summary>
public static class CountsReader
{
    internal static string TooManyCircuits { get; } =
        FormattableString.Invariant($"The document holds more than {Limits.BatchCircuits:N0} circuits, the limit.");

    /// <summary>Reads the counts of one circuit.</summary>
    /// <param name="file">The file's content.</param>
    /// <param name="width">The number of measured bits. Keys that are numbers need it.</param>
    /// <param name="format">What the file does not say.</param>
    /// <exception cref="InvalidInputException">
    /// The file holds no counts, is ambiguous, or has another width.
    /// </exception>
    public static Counts Read(ReadOnlyMemory<byte> file, int? width = null, CountsFormat? format = null) =>
        One(Open(file, width, format ?? new CountsFormat()));

    /// <summary>Reads the counts of every circuit in a file.</summary>
    /// <inheritdoc cref="Read(ReadOnlyMemory{byte}, int?, CountsFormat?)"/>
    public static IReadOnlyList<Counts> ReadAll(
        ReadOnlyMemory<byte> file,
        int? width = null,
        CountsFormat? format = null
    ) => [.. Open(file, width, format ?? new CountsFormat()).Select(read => read())];

    internal static Counts Read(JsonElement counts, int? width, CountsFormat format) =>
        One(Open(counts, width, format));

    /// <summary>A way to read each circuit, or only the chosen one. A JSON string holds a file's text.</summary>
    internal static IReadOnlyList<Func<Counts>> Open(JsonElement counts, int? width, CountsFormat format)
    {
        if (counts.ValueKind == JsonValueKind.String)
            return Open(TextInput.FromJsonString(counts), width, format);
        return Checked(() => new ResultDocument(width, format).CircuitsOfWhole(counts), width, format);
    }

    internal static IReadOnlyList<Func<Counts>> Open(ReadOnlyMemory<byte> file, int? width, CountsFormat format)
    {
        file = PackedFile.Unpack(file);
        return Checked(() => TextDialects.Open(file, width, format) ?? AsJson(), width, format);

        IEnumerable<Func<Counts>> AsJson() => new ResultDocument(width, format).Circuits(file);
    }

    internal static IReadOnlyList<Func<Counts>> OpenJson(ReadOnlyMemory<byte> json, int? width, CountsFormat format) =>
        Checked(() => new ResultDocument(width, format).Circuits(json), width, format);

    internal static Counts One(IReadOnlyList<Func<Counts>> circuits)
    {
        Require.That(
            circuits.Count == 1,
            $"The document holds {circuits.Count} circuits. "
                + $"Choose one with circuit, from 0, or mitigate them as a batch."
        );
        return circuits[0]();
    }

    private static List<Func<Counts>> Checked(Func<IEnumerable<Func<Counts>>> open, int? width, CountsFormat format)
    {
        Require.That(width is null or > 0, "qubits is empty; list the qubit measured into each bit.");
        var circuits = Guarded(() => open().Take(Limits.BatchCircuits + 1).ToList());
        Require.That(circuits.Count > 0, "The counts are empty; the document holds no circuit.");
        Require.That(circuits.Count <= Limits.BatchCircuits, TooManyCircuits);
        if (format.Circuit is { } chosen)
        {
            Require.That(
                chosen >= 0 && chosen < circuits.Count,
                $"circuit is {chosen}, but the document's circuits are 0 to {circuits.Count - 1}."
            );
            circuits = [circuits[chosen]];
        }

        return circuits.ConvertAll(read => WithWidthCheck(read, width));
    }

    private static Func<Counts> WithWidthCheck(Func<Counts> read, int? width) =>
        () =>
        {
            var counts = Guarded(read);
            counts.CheckWidth(width ?? counts.Width);
            return counts;
        };

    /// <summary>A provider's document is walked on trust; whatever breaks that is a fault in the input.</summary>
    private static T Guarded<T>(Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception error)
            when (error is InvalidOperationException or FormatException or InvalidDataException or OverflowException)
        {
            throw new InvalidInputException($"The result document is damaged or incomplete: {error.Message}", error);
        }
    }
}
