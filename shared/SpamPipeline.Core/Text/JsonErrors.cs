using System.Text.Json;
using System.Text.RegularExpressions;

namespace SpamPipeline.Core.Text;

/// <summary>Puts the JSON library's errors in a user's terms.</summary>
internal static partial class JsonErrors
{
    public static string ExplainSyntax(Exception error, string text)
    {
        var place = error is JsonException { LineNumber: { } line } ? $" at line {line + 1}" : "";
        var cause = Require.Printable(WithoutPosition(error));
        var hint = NotFiniteValue().IsMatch(text) ? " It holds NaN or an infinity, which no field takes." : "";
        return $"The input is not valid JSON{place}: {cause}{hint}";
    }

    public static string ExplainField(JsonException error)
    {
        var path = error.Path?.TrimStart('$', '.') ?? "";
        var field = path == "" ? "The input" : $"The field {Require.Quote(path)}";
        var message = WithoutPosition(error);
        if (message.Contains("could not be mapped", StringComparison.Ordinal))
            return $"{field} is not known here; check its spelling or remove it.";
        if (MissingFields().Match(message) is { Success: true } missing)
            return $"{field} lacks {missing.Groups["names"].Value.TrimEnd('.')}.";
        if (message.Contains("null values", StringComparison.Ordinal))
            return $"{field} cannot be null.";
        if (TargetType().Match(message) is not { Success: true } target)
            return $"{field} cannot be used: {message}";
        var type = typeof(Json).Assembly.GetType(target.Groups["type"].Value);
        if (type is not { IsEnum: true })
            return $"{field} has the wrong type of value.";
        var choices = Enum.GetNames(type).Select(JsonNamingPolicy.CamelCase.ConvertName);
        return $"{field} must be one of {string.Join(", ", choices)}.";
    }

    private static string WithoutPosition(Exception error) => TrailingPosition().Replace(error.Message, "");

    [GeneratedRegex(@"\s*(Path: .*|LineNumber: .*)$", RegexOptions.Singleline)]
    private static partial Regex TrailingPosition();

    [GeneratedRegex(@"[:,\[(]\s*-?(NaN|nan|Infinity|inf)\s*[,\]})]", RegexOptions.NonBacktracking)]
    private static partial Regex NotFiniteValue();

    [GeneratedRegex(@"missing required properties[^:]*: (?<names>.*)")]
    private static partial Regex MissingFields();

    [GeneratedRegex(@"could not be converted to (?:System\.Nullable`1\[)?(?<type>[\w.]*\w)")]
    private static partial Regex TargetType();
}
