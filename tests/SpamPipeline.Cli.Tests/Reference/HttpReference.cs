using System.Reflection;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Json.Serialization;

namespace SpamPipeline.Cli.Tests.Reference;

internal static class HttpReference
{
    private const string Introduction =
        "Routes are under `/api/v1`. [Calling the service](../http.md) has the rules that they share, and the keys.";

    private static readonly ILookup<string, Type> Types = XmlDocs
        .Assemblies.SelectMany(assembly => assembly.GetTypes())
        .ToLookup(type => type.Name);

    public static IEnumerable<string> Of(JsonNode document) =>
        [
            Markdown.Paragraph(Introduction),
            Markdown.Paragraph("## Routes"),
            .. Sorted(document["paths"])
                .SelectMany(path => Sorted(path.Value).SelectMany(method => Route(path.Key, method.Key, method.Value))),
            Markdown.Paragraph("## Types"),
            .. Sorted(document["components"]!["schemas"]).SelectMany(schema => Schema(schema.Key, schema.Value)),
        ];

    private static IEnumerable<string> Route(string path, string method, JsonNode operation)
    {
        var query = Items(operation["parameters"])
            .Where(parameter => $"{parameter["in"]}" == "query")
            .Select(parameter => $"- Query `{parameter["name"]}`: {Shape(parameter["schema"]!)}");
        var body = Content(operation["requestBody"]).Select(shape => $"- Body: {shape}");
        var replies = Sorted(operation["responses"])
            .Where(reply => reply.Key.StartsWith('2'))
            .SelectMany(reply => Content(reply.Value).Select(shape => $"- Reply {reply.Key}: {shape}"));
        return
        [
            Markdown.Paragraph($"### {method.ToUpperInvariant()} {path}"),
            Markdown.Paragraph($"{operation["summary"]}. {operation["description"]}\n"),
            .. query,
            .. body,
            .. replies,
        ];
    }

    private static IEnumerable<string> Schema(string name, JsonNode schema)
    {
        var fields = Members(schema["properties"]).ToList();
        var type = Types[name].MaxBy(type => fields.Count(field => Property(type, field.Key) is not null));
        var required = Items(schema["required"]).Select(field => $"{field}").ToHashSet();
        string[] Row(KeyValuePair<string, JsonNode> field)
        {
            var mark = required.Contains(field.Key) ? " (required)" : "";
            var meaning = Property(type, field.Key) is { } property ? Meaning(property) : "";
            return
            [
                $"`{field.Key}`{mark}",
                Shape(field.Value),
                meaning == "" ? $"{field.Value["description"]}" : meaning,
            ];
        }

        var about = type is null ? "" : XmlDocs.Summary(type);
        return
        [
            Markdown.Paragraph($"### {name}\n\n{about}".TrimEnd()),
            .. Markdown.Table(["Field", "Type", "Meaning"], fields.Select(Row)),
        ];
    }

    private static PropertyInfo? Property(Type? type, string field) =>
        type?.GetProperties().FirstOrDefault(property => JsonName(property) == field);

    private static string? JsonName(PropertyInfo property) =>
        property.GetCustomAttribute<JsonIgnoreAttribute>() is { Condition: JsonIgnoreCondition.Always }
            ? null
            : property.GetCustomAttribute<JsonPropertyNameAttribute>()?.Name ?? CamelCase(property);

    /// <summary>The property's summary, and that of each value if it is a choice.</summary>
    private static string Meaning(PropertyInfo property)
    {
        var type = Nullable.GetUnderlyingType(property.PropertyType) ?? property.PropertyType;
        var choices = (type.IsEnum ? type.GetFields() : [])
            .Where(choice => XmlDocs.Summary(choice) != "")
            .Select(choice => $"`{CamelCase(choice)}`: {XmlDocs.Summary(choice)}");
        return string.Join("<br>", choices.Prepend(XmlDocs.Summary(property)).Where(line => line != ""));
    }

    private static string CamelCase(MemberInfo member) => JsonNamingPolicy.CamelCase.ConvertName(member.Name);

    /// <summary>A schema in a few words, with a link where it names another.</summary>
    private static string Shape(JsonNode schema)
    {
        if (schema["$ref"]?.ToString().Split('/')[^1] is { } name)
            return $"[{name}](#{name.ToLowerInvariant()})";
        if (schema["enum"] is { } choices)
            return string.Join(", ", Items(choices).Select(choice => $"`{choice}`"));
        if (schema["items"] is { } item)
            return $"list of {Shape(item)}";
        if (schema["additionalProperties"] is JsonObject value)
            return $"map to {Shape(value)}";
        if (schema["properties"] is { } fields)
            return string.Join("; ", Members(fields).Select(field => $"`{field.Key}`, {Shape(field.Value)}"));
        if (schema["type"] is JsonArray kinds)
            return string.Join(" or ", Items(kinds));
        return $"{schema["format"] ?? schema["type"] ?? "several forms"}";
    }

    private static IEnumerable<string> Content(JsonNode? message) =>
        Members(message?["content"]).Take(1).Select(content => Shape(content.Value["schema"]!));

    private static IEnumerable<JsonNode> Items(JsonNode? list) => list?.AsArray().OfType<JsonNode>() ?? [];

    private static IEnumerable<KeyValuePair<string, JsonNode>> Members(JsonNode? node) =>
        node?.AsObject().Select(member => KeyValuePair.Create(member.Key, member.Value!)) ?? [];

    private static IEnumerable<KeyValuePair<string, JsonNode>> Sorted(JsonNode? node) =>
        Members(node).OrderBy(member => member.Key, StringComparer.Ordinal);
}
