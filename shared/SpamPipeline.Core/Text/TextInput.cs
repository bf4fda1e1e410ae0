using System.Runtime.InteropServices;
using System.Text;
using System.Text.Json;
using System.Text.Unicode;

namespace SpamPipeline.Core.Text;

/// <summary>The one place where a file's bytes become text.</summary>
internal static class TextInput
{
    private const int OpeningBytes = 16 * 1024;

    /// <summary>The same text in UTF-8 without a byte-order mark. A file that is that already is not copied.</summary>
    public static ReadOnlyMemory<byte> ToUtf8(ReadOnlyMemory<byte> file)
    {
        var text = Utf8.IsValid(file.Span) ? file : Encoding.UTF8.GetBytes(ToText(file));
        Require.That(
            !text.Span[..Math.Min(text.Length, 2)].Contains((byte)0),
            "The file starts with a zero byte, as UTF-16 without a byte-order mark does. Save it as UTF-8."
        );
        return text.Span.StartsWith(Encoding.UTF8.Preamble) ? text[Encoding.UTF8.Preamble.Length..] : text;
    }

    /// <summary>UTF-8, unless a byte-order mark says otherwise. Any other byte becomes U+FFFD.</summary>
    public static string ToText(ReadOnlyMemory<byte> file)
    {
        using var reader = new StreamReader(file.AsStream());
        return reader.ReadToEnd();
    }

    /// <summary>Refuses text in which <see cref="ToText"/> lost a character, where every character counts.</summary>
    public static void RequireIntact(ReadOnlySpan<char> text) =>
        Require.That(
            !text.Contains((char)Rune.ReplacementChar.Value),
            $"{Require.Quote(text.ToString())} holds a character that is not in UTF-8. Save the file as UTF-8."
        );

    public static MemoryStream AsStream(this ReadOnlyMemory<byte> file) =>
        MemoryMarshal.TryGetArray(file, out var array)
            ? new MemoryStream(array.Array!, array.Offset, array.Count, writable: false)
            : new MemoryStream(file.ToArray());

    /// <summary>Enough of the start of UTF-8 text to tell its shape by.</summary>
    public static string Opening(ReadOnlyMemory<byte> utf8) =>
        Encoding.UTF8.GetString(utf8.Span[..Math.Min(utf8.Length, OpeningBytes)]);

    /// <summary>The file that a JSON string holds, without making a string of it on the way.</summary>
    public static ReadOnlyMemory<byte> FromJsonString(JsonElement text)
    {
        var reader = new Utf8JsonReader(JsonMarshal.GetRawUtf8Value(text));
        reader.Read();
        return FromJsonString(ref reader);
    }

    /// <inheritdoc cref="FromJsonString(JsonElement)"/>
    public static ReadOnlyMemory<byte> FromJsonString(ref Utf8JsonReader text)
    {
        var file = new byte[text.ValueSpan.Length];
        return file.AsMemory(0, text.CopyString(file));
    }
}
