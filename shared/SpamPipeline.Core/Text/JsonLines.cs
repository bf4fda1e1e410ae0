using System.Text.Json;

namespace SpamPipeline.Core.Text;

/// <summary>An object on each line, as pandas writes with lines=True.</summary>
internal static class JsonLines
{
    private static ReadOnlySpan<byte> Blank => " \t\r\n"u8;

    /// <summary>Parses a file of JSON, of which several lines of objects are a list.</summary>
    public static JsonDocument Parse(ReadOnlyMemory<byte> file) => Json.Parse(Joined(file));

    /// <summary>The file as one value, in UTF-8.</summary>
    public static ReadOnlyMemory<byte> Joined(ReadOnlyMemory<byte> file)
    {
        var text = TextInput.ToUtf8(file);
        return HasObjectLines(text.Span.Trim(Blank)) ? AsList(text.Span.Trim(Blank)) : text;
    }

    /// <summary>No single value has a line that ends with a closing brace above one that opens another.</summary>
    private static bool HasObjectLines(ReadOnlySpan<byte> text)
    {
        var end = text is [(byte)'{', ..] ? text.IndexOfAny((byte)'\r', (byte)'\n') : -1;
        return end > 0 && text[..end].TrimEnd(Blank)[^1] == '}' && text[end..].TrimStart(Blank)[0] == '{';
    }

    private static byte[] AsList(ReadOnlySpan<byte> text)
    {
        byte[] list = [(byte)'[', .. text, (byte)']'];
        foreach (var range in text.SplitAny("\r\n"u8))
        {
            // The list's bracket moves each byte on by one. The comma takes the place of the line's end.
            var hasLineEnd = range.End.Value < text.Length;
            if (hasLineEnd && !text[range].Trim(Blank).IsEmpty)
                list[range.End.Value + 1] = (byte)',';
        }

        return list;
    }
}
