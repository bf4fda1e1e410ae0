using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using SpamPipeline.Core.Text;

namespace SpamPipeline.Service.Api;

/// <summary>Reads a body whose lists may be text, as a person types them into a form.</summary>
internal sealed class TypedLists(Dictionary<string, Func<string, object>> readers)
{
    private const StringSplitOptions Tidy = StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries;

    public static TypedLists OfSweep { get; } = new(new() { ["qubits"] = QubitList.Parse, ["groups"] = Groups });

    public static TypedLists OfMitigation { get; } =
        new(
            new()
            {
                ["observables"] = text => text.Split(';', Tidy),
                ["registers"] = text => text.Split(',', Tidy),
                ["widths"] = QubitList.Parse,
                ["marginals"] = Groups,
                ["flipped"] = JsonOf,
                ["steering"] = JsonOf,
            }
        );

    public T Read<T>(ReadOnlyMemory<byte> body)
    {
        using var document = Json.Parse(body);
        return Json.Read<T>(WithLists(document.RootElement));
    }

    /// <summary>Reads "0,1; 4-6".</summary>
    private static int[][] Groups(string text) => Array.ConvertAll(text.Split(';', Tidy), QubitList.Parse);

    private static JsonNode JsonOf(string text) => Json.Read<JsonNode>(Encoding.UTF8.GetBytes(text));

    private JsonElement WithLists(JsonElement body)
    {
        if (body.ValueKind != JsonValueKind.Object || !body.EnumerateObject().Any(IsTyped))
            return body;
        var fields = JsonObject.Create(body)!;
        foreach (var field in body.EnumerateObject().Where(IsTyped))
        {
            var list = Require.Within(field.Name, () => readers[field.Name](field.Value.GetString()!));
            fields[field.Name] = JsonSerializer.SerializeToNode(list);
        }

        return JsonSerializer.SerializeToElement(fields);
    }

    private bool IsTyped(JsonProperty field) =>
        field.Value.ValueKind == JsonValueKind.String && readers.ContainsKey(field.Name);
}
