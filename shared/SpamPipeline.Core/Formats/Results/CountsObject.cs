using System.Globalization;
using System.Runtime.InteropServices;
using System.Text;
using System.Text.Json;
using System.Text.RegularExpressions;
using SpamPipeline.Core.Measurements;

namespace SpamPipeline.Core.Formats.Results;

/// <summary>Counts as a JSON object from keys to numbers.</summary>
internal static partial class CountsObject
{
    /// <summary>Room for the widest key with a separator after each bit.</summary>
    private const int KeyBufferLength = 2 * Limits.DeviceQubits;

    public static bool IsFlat(JsonElement value)
    {
        if (!value.IsObject())
            return false;
        foreach (var entry in value.EnumerateObject())
        {
            if (!entry.Value.IsScalar())
                return false;
        }

        return true;
    }

    /// <summary>Whether text starts as an outcome does, and not as a name.</summary>
    public static bool ResemblesKey(string text, CountsFormat format) =>
        text.AsSpan().TrimStart() switch
        {
            ['(' or '[' or '-' or (>= '0' and <= '9'), ..] => true,
            var key => format.Radix == Radix.Hex && !key.IsEmpty && char.IsAsciiHexDigit(key[0]),
        };

    /// <summary>Whether every key is a string of 0 and 1 that shows all of an outcome's bits.</summary>
    public static bool HasBitStrings(JsonElement counts, int? width)
    {
        var keys = counts.Fields().Select(entry => entry.Name);
        var length = width ?? keys.FirstOrDefault()?.Length;
        return keys.All(key => key.Length == length && !key.AsSpan().ContainsAnyExcept('0', '1'));
    }

    public static Counts Read(JsonElement counts, string dialect, int? width, CountsFormat format)
    {
        var keys = new KeyedCounts(width, format);
        var buffer = new char[KeyBufferLength];
        foreach (var entry in counts.EnumerateObject())
        {
            var count = entry.Value;
            keys.Add(
                Key(entry, buffer),
                count.ValueKind == JsonValueKind.Number ? count.GetDouble() : Count(count, entry.Name)
            );
        }

        return keys.ToCounts().ReadFrom(new CountsOrigin(dialect, keys.Order));
    }

    /// <summary>Keys in the given order. The caller's order is for the reply alone.</summary>
    public static Counts ReadInOrder(JsonElement counts, string dialect, ResultDocument document, BitOrder order) =>
        Read(counts, dialect, document.Width, document.Format with { BitOrder = order })
            .InFixedOrder()
            .Written(new KeyStyle(document.Format.ReplyOrder()));

    /// <summary>A number, which may be in quotation marks.</summary>
    public static double Count(JsonElement count, string key)
    {
        var number = Number(count);
        Require.That(number is not null, $"The count of {Require.Quote(key)} is not a number. Write it like 1000.");
        Require.That(
            count.AsText() is not { } text || !PointBeforeThreeDigits().IsMatch(text),
            $"The count of {Require.Quote(key)} has a point that may separate thousands. Write it like 1 or 1000."
        );
        return number.Value;
    }

    public static double? Number(JsonElement value)
    {
        if (value.ValueKind == JsonValueKind.Number)
            return value.GetDouble();
        var isQuoted = double.TryParse(
            value.AsText(),
            NumberStyles.Float,
            CultureInfo.InvariantCulture,
            out var number
        );
        return isQuoted ? number : null;
    }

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

    [GeneratedRegex(@"^\s*[1-9][0-9]{0,2}\.[0-9]{3}\s*$")]
    private static partial Regex PointBeforeThreeDigits();
}
