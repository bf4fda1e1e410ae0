using System.Text.Json;
using System.Text.RegularExpressions;

namespace SpamPipeline.Core.Text;

/// <summary>Says where JSON cannot be read, and why, in a user's terms.</summary>
internal static partial class JsonErrors
{
    private static ReadOnlySpan<byte> BetweenValues => " \t\r\n"u8;

    public static long LineAt(ReadOnlySpan<byte> json, int position) => json[..position].Count((byte)'\n') + 1;

    public static string Explain(JsonFault fault, bool withLine)
    {
        var field = fault.Path == "" ? "The input" : $"The field {Require.Quote(fault.Path)}";
        return withLine ? $"Line {fault.Line}: {field} {fault.Cause}" : $"{field} {fault.Cause}";
    }

    /// <summary>A converter's refusal, to which the serializer has added the place.</summary>
    public static JsonFault FaultOf(JsonException error) =>
        new(error.Path?.TrimStart('$', '.') ?? "", (error.LineNumber ?? 0) + 1, $"cannot be used: {error.Message}");

    public static string ExplainSyntax(Exception error, ReadOnlyMemory<byte> json)
    {
        // A repeated key and half a character are found after the reading, and so have no place.
        if (error is not JsonException { LineNumber: not null })
            return $"The input is not valid JSON: {Require.Printable(error.Message)}";
        var (position, cause) = FirstFault(json);
        var column = position - json.Span[..position].LastIndexOf((byte)'\n');
        return $"The input is not valid JSON at line {LineAt(json.Span, position)}, column {column}: {cause}";
    }

    private static (int Position, string Cause) FirstFault(ReadOnlyMemory<byte> json)
    {
        var reader = new Utf8JsonReader(json.Span, isFinalBlock: false, new JsonReaderState(Json.Syntax));
        var soundBytes = 0;
        try
        {
            while (reader.Read())
                soundBytes = (int)reader.BytesConsumed;
            return (json.Length, "it ends too early. Look for a bracket or a quotation mark that is never closed.");
        }
        catch (JsonException)
        {
            var rest = json[soundBytes..].TrimStart(BetweenValues);
            return (json.Length - rest.Length, Cause(TextInput.Opening(rest), reader.CurrentDepth));
        }
    }

    private static string Cause(string rest, int depth)
    {
        var value = rest.TrimStart(',').TrimStart();
        if (value is ['[' or '{', ..] && depth + 1 >= Limits.JsonDepth)
            return $"it is nested past a depth of {Limits.JsonDepth}, the limit.";
        if (NotFinite().IsMatch(value))
            return "it holds NaN or an infinity, which no field takes.";
        return $"{Require.Quote(rest.Split('\r', '\n')[0])} cannot stand there. "
            + "Look for a comma, a colon or a quotation mark that is missing.";
    }

    [GeneratedRegex(@"^-?(NaN|nan|Infinity|inf)\b")]
    private static partial Regex NotFinite();
}
