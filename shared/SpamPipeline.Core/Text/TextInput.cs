using System.Runtime.InteropServices;
using System.Text;
using System.Text.Json;
using System.Text.Unicode;

namespace SpamPipeline.Core.Text;

/// <summary>The one place where a file's bytes become text.</summary>
internal static class TextInput
{
    private const int OpeningBytes = 16 * 1024;

    /// <summary>UTF-8 without a byte-order mark, from UTF-8, UTF-16, UTF-32 or a single-byte code page.</summary>
    public static ReadOnlyMemory<byte> ToUtf8(ReadOnlyMemory<byte> file)
    {
        var (encoding, markLength) = Detect(file.Span);
        file = file[markLength..];
        if (encoding == Encoding.UTF8 && Utf8.IsValid(file.Span))
            return file;

        // Every key and number is ASCII, so a wrongly guessed code page can change labels only.
        if (encoding == Encoding.UTF8)
            encoding = Encoding.Latin1;
        return Encoding.UTF8.GetBytes(encoding.GetString(file.Span));
    }

    public static string ToText(ReadOnlyMemory<byte> file) => Encoding.UTF8.GetString(ToUtf8(file).Span);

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

    /// <summary>By the byte-order mark, or else by the zero byte that UTF-16 puts beside an ASCII character.</summary>
    private static (Encoding Encoding, int MarkLength) Detect(ReadOnlySpan<byte> file) =>
        file switch
        {
            [0xEF, 0xBB, 0xBF, ..] => (Encoding.UTF8, 3),
            [0xFF, 0xFE, 0, 0, ..] => (Encoding.UTF32, 4),
            [0xFF, 0xFE, ..] => (Encoding.Unicode, 2),
            [0xFE, 0xFF, ..] => (Encoding.BigEndianUnicode, 2),
            [not 0, 0, ..] => (Encoding.Unicode, 0),
            [0, not 0, ..] => (Encoding.BigEndianUnicode, 0),
            _ => (Encoding.UTF8, 0),
        };
}
