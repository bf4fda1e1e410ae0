using System.Net;
using System.Text.Json;
using SpamPipeline.Core.Text;

namespace SpamPipeline.Service.Backends.Ibm;

/// <summary>Puts an error of IBM's into words, with the code and the trace by which IBM can look it up.</summary>
internal static class IbmError
{
    private const int LongestPart = 500;

    private static readonly string[] Explanations = ["message", "solution", "more_info"];

    public static string Describe(HttpStatusCode status, JsonElement body, string[] secrets)
    {
        JsonElement[] errors = body.Field("errors") is { ValueKind: JsonValueKind.Array } list
            ? [.. list.EnumerateArray()]
            : [];
        var codes = errors.Select(error => Labelled(error, "code"));
        var references = Join(", ", codes.Append(Labelled(body, "trace")), secrets);
        var causes = Join(" ", errors.SelectMany(Explain), secrets);

        var answered = $"IBM answered {(int)status}";
        if (references != "")
            answered += $" ({references})";
        return causes == "" ? $"{answered}." : $"{answered}: {causes}";
    }

    private static IEnumerable<string?> Explain(JsonElement error) =>
        Explanations.Select(name => error.Field(name)?.ToString());

    private static string? Labelled(JsonElement owner, string name) =>
        owner.Field(name) is { } value ? $"{name} {value}" : null;

    /// <summary>Secrets are masked before the text is cut, since half of one would not be found.</summary>
    private static string Join(string separator, IEnumerable<string?> parts, string[] secrets)
    {
        var text = string.Join(separator, parts.Where(part => !string.IsNullOrEmpty(part)));
        foreach (var secret in secrets)
            text = text.Replace(secret, "***", StringComparison.Ordinal);
        return text.Length > LongestPart ? text[..LongestPart] : text;
    }
}
