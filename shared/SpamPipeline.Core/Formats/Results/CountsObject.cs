using System.Runtime.InteropServices;
using System.Text;
using System.Text.Json;
using SpamPipeline.Core.Measurements;

namespace SpamPipeline.Core.Formats.Results;

/// <summary>Counts as a JSON object from keys to numbers.</summary>
internal static class CountsObject
{
    /// <summary>Room for the widest key with a separator after each bit.</summary>
    private const int KeyBufferLength = 2 * Limits.DeviceQubits;

    public static bool Matches(JsonElement value) =>
        !value.EnumerateObject().Any(entry => entry.Value.ValueKind is JsonValueKind.Object or JsonValueKind.Array);

    public static Counts Read(JsonElement counts, int? width, CountsFormat format)
    {
        var keys = new KeyedCounts(width, format);
        var buffer = new char[KeyBufferLength];
        foreach (var entry in counts.EnumerateObject())
        {
            Require.That(
                entry.Value.ValueKind == JsonValueKind.Number,
                $"The count of {Require.Quote(entry.Name)} is not a number."
            );
            keys.Add(Key(entry, buffer), entry.Value.GetDouble());
        }

        return keys.ToCounts();
    }

    /// <summary>Keys in an order that the document fixes. The caller's order is for the reply alone.</summary>
    public static Counts ReadInOrder(JsonElement counts, int? width, CountsFormat format, BitOrder order) =>
        Read(counts, width, format with { BitOrder = order }).Written(new KeyStyle(format.ReplyOrder()));

    /// <summary>Decodes into the buffer where it can, which saves making a string for each key.</summary>
    private static ReadOnlySpan<char> Key(JsonProperty entry, char[] buffer)
    {
        var utf8 = JsonMarshal.GetRawUtf8PropertyName(entry);
        var hasEscapes = utf8.Contains((byte)'\\');
        if (hasEscapes || utf8.Length > buffer.Length)
            return entry.Name;
        var length = Encoding.UTF8.GetChars(utf8, buffer);
        return buffer.AsSpan(0, length);
    }
}
