using SpamPipeline.Core.Text;

namespace SpamPipeline.Core.Formats.Results.Plain;

/// <summary>The forms of counts that are not JSON or a Python value: tables and printed text.</summary>
internal static class TextDialects
{
    /// <summary>A way to read each circuit; null if the file is for the JSON dialects.</summary>
    public static IEnumerable<Func<Counts>>? Open(ReadOnlyMemory<byte> file, int? width, CountsFormat format) =>
        Json.Resembles(file) ? null : [() => CountsCsv.Read(TextInput.ToText(file), width, format)];
}
