using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Json.Schema;
using System.Text.Json.Serialization.Metadata;
using SpamPipeline.Core.Protocols.Tables;
using SpamPipeline.Core.Requests;
using SpamPipeline.Core.Text;

namespace SpamPipeline.Service.Api.OpenApi;

/// <summary>JSON Schemas of the types that the API reads and writes, each under its name.</summary>
internal sealed class Schemas
{
    private static readonly JsonSerializerOptions Options = new(Json.Options)
    {
        TypeInfoResolver = new DefaultJsonTypeInfoResolver(),
    };

    /// <summary>The types with converters of their own, which the exporter cannot see into.</summary>
    private static readonly Dictionary<Type, string> Converted = new()
    {
        [typeof(int)] = """{"type":"integer"}""",
        [typeof(long)] = """{"type":"integer","format":"int64"}""",
        [typeof(DateTimeOffset)] = """{"type":"string","format":"date-time"}""",
        [typeof(JsonObject)] = """{"type":"object"}""",
        [typeof(JsonElement)] = """{"description":"JSON in one of the forms that the docs give for this field"}""",
        [typeof(CountsSource)] =
            """{"description":"Counts by outcome, a list of shots, a provider's result document, or a file's text"}""",
        [typeof(RequestQubits)] = """
            {"description":"The physical qubit behind each classical bit; a bit without one is summed over",
             "anyOf":[
               {"type":"array","items":{"type":["integer","null"]},"description":"From bit 0"},
               {"type":"object","additionalProperties":{"type":["integer","null"]},"description":"By bit, as in M3"},
               {"type":"string","description":"As on the command line, such as _,0-6"},
               {"type":"array","items":{"type":["array","object"]},"description":"One for each circuit of a batch"}]}
            """,
        [typeof(IReadOnlyList<int?>)] = """{"type":"array","items":{"type":["integer","null"]}}""",
        [typeof(Cell)] = """{"type":["object","number","string","null"],"description":"An object is an Estimate"}""",
        [typeof(Counts)] = """{"type":"object","additionalProperties":{"type":"integer"}}""",
        [typeof(Observable)] = """
            {"type":["string","object","array"],
             "description":"Text such as 0.5*ZZ - IZ or Z[0] Z[5], weights by string, or [string, weight] pairs"}
            """,
        [typeof(Estimate)] = """
            {"type":["object","number"],"description":"A request may give a bare number","required":["value"],
             "properties":{
               "value":{"type":"number"},
               "stdError":{"type":"number"},
               "lower":{"type":"number"},
               "upper":{"type":"number"},
               "atBoundary":{"type":"boolean"},
               "measuredAt":{"type":"string","format":"date-time"}}}
            """,
    };

    public JsonObject ByName { get; } = [];

    /// <summary>A field without a value is left out of a reply, so no schema here has null.</summary>
    public JsonNode Of(Type type)
    {
        type = Nullable.GetUnderlyingType(type) ?? type;
        if (Converted.TryGetValue(type, out var known))
            return type == typeof(Estimate) ? Named(type, () => JsonNode.Parse(known)!) : JsonNode.Parse(known)!;
        var info = Options.GetTypeInfo(type);
        return info.Kind switch
        {
            JsonTypeInfoKind.Object => Named(type, () => OfObject(info)),
            JsonTypeInfoKind.Enumerable => new JsonObject { ["type"] = "array", ["items"] = Of(info.ElementType!) },
            JsonTypeInfoKind.Dictionary => new JsonObject
            {
                ["type"] = "object",
                ["additionalProperties"] = Of(info.ElementType!),
            },
            _ => info.GetJsonSchemaAsNode(new JsonSchemaExporterOptions { TreatNullObliviousAsNonNullable = true }),
        };
    }

    private JsonObject Named(Type type, Func<JsonNode> schema)
    {
        // The name is reserved first, so that a type which contains itself refers to it.
        if (ByName.TryAdd(type.Name, null))
            ByName[type.Name] = schema();
        return new JsonObject { ["$ref"] = $"#/components/schemas/{type.Name}" };
    }

    private static List<JsonPropertyInfo> Fields(JsonTypeInfo info)
    {
        var properties = info.Properties.ToList();
        if (info.Type == typeof(QubitReading))
            properties.AddRange(Options.GetTypeInfo(typeof(QubitCalibration)).Properties);
        return properties.FindAll(property => property is { Get: not null, IsExtensionData: false });
    }

    private JsonObject OfObject(JsonTypeInfo info)
    {
        var required = new JsonArray();
        var properties = new JsonObject();
        foreach (var field in Fields(info))
        {
            if (field.IsRequired && !field.IsGetNullable)
                required.Add((JsonNode)field.Name);
            properties.Add(field.Name, Of(field.PropertyType));
        }

        // The decays may also be the text of a table.
        if (info.Type == typeof(PauliFitRequest))
            properties["decays"]!["type"] = new JsonArray("array", "string");

        return new JsonObject
        {
            ["type"] = "object",
            ["required"] = required,
            ["properties"] = properties,
        };
    }
}
