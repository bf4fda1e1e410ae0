using System.Text.Json;

namespace SpamPipeline.Core;

/// <summary>What a caller knows about counts that the counts themselves do not say.</summary>
public record CountsFormat
{
    /// <summary>Which end of a key holds bit 0. Strings of 0 and 1 are in Qiskit's order unless this says otherwise.</summary>
    public BitOrder? BitOrder { get; init; }

    /// <summary>The number of shots. Needed for probabilities; checked against the sum otherwise.</summary>
    public long? Shots { get; init; }
}

/// <summary>Reads counts as users and providers save them.</summary>
public static class CountsReader
{
    /// <summary>Reads the counts of one circuit from a file's bytes.</summary>
    /// <param name="file">The file's content.</param>
    /// <param name="width">The number of measured bits, if known.</param>
    /// <param name="format">What the file does not say.</param>
    /// <exception cref="InvalidInputException">The file holds no counts, is ambiguous, or has another width.</exception>
    public static Counts Read(ReadOnlyMemory<byte> file, int? width = null, CountsFormat? format = null)
    {
        using var document = Json.Parse(file);
        return Read(document.RootElement, width, format ?? new CountsFormat());
    }

    internal static Counts Read(JsonElement counts, int? width, CountsFormat format)
    {
        Require.That(counts.ValueKind == JsonValueKind.Object, "counts must be an object such as {\"00\":480,\"11\":520}.");
        var keys = new BinaryKeys(format.BitOrder ?? BitOrder.Right);
        foreach (var entry in counts.EnumerateObject())
        {
            Require.That(entry.Value.ValueKind == JsonValueKind.Number, $"The count of {Require.Quote(entry.Name)} is not a number.");
            keys.Add(entry.Name, entry.Value.GetDouble());
        }

        var result = keys.ToCounts(format.Shots);
        result.CheckWidth(width ?? result.Width);
        return result;
    }
}
