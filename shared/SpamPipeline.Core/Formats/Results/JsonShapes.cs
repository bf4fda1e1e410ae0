using System.Text.Json;
using SpamPipeline.Core.Text;

namespace SpamPipeline.Core.Formats.Results;

/// <summary>Questions about a value's shape, which any value can be asked without a fault.</summary>
internal static class JsonShapes
{
    public static bool IsObject(this JsonElement value) => value.ValueKind == JsonValueKind.Object;

    public static bool IsList(this JsonElement value) => value.ValueKind == JsonValueKind.Array;

    public static bool IsScalar(this JsonElement value) => !value.IsObject() && !value.IsList();

    public static bool IsBoolean(this JsonElement value) =>
        value.ValueKind is JsonValueKind.True or JsonValueKind.False;

    public static bool Has(this JsonElement value, string name) => value.Field(name) is not null;

    /// <summary>Whether the field is there, even if it is null.</summary>
    public static bool Declares(this JsonElement value, string name) =>
        value.IsObject() && value.TryGetProperty(name, out _);

    public static bool HasObject(this JsonElement value, string name) => value.Field(name)?.IsObject() == true;

    public static bool HasList(this JsonElement value, string name) => value.Field(name)?.IsList() == true;

    /// <summary>A field of a field, and so on; null if any is absent.</summary>
    public static JsonElement? At(this JsonElement value, params ReadOnlySpan<string> path)
    {
        JsonElement? found = value;
        foreach (var name in path)
            found = found?.Field(name)?.Decoded();
        return found;
    }

    /// <summary>The value without the layer in which Qiskit's RuntimeEncoder names its Python type.</summary>
    public static JsonElement Decoded(this JsonElement value) => value.Field("__value__") ?? value;

    /// <summary>A string's text; null for any other value.</summary>
    public static string? AsText(this JsonElement value) =>
        value.ValueKind == JsonValueKind.String ? value.GetString() : null;

    /// <summary>An object's fields; none for any other value.</summary>
    public static IEnumerable<JsonProperty> Fields(this JsonElement value) =>
        value.IsObject() ? value.EnumerateObject() : [];

    /// <summary>A list's elements; none for any other value.</summary>
    public static IEnumerable<JsonElement> Elements(this JsonElement value) =>
        value.IsList() ? value.EnumerateArray() : [];

    public static bool IsEmpty(this JsonElement value) =>
        value.ValueKind switch
        {
            JsonValueKind.Object => value.GetPropertyCount() == 0,
            JsonValueKind.Array => value.GetArrayLength() == 0,
            _ => value.ValueKind == JsonValueKind.Null,
        };
}
