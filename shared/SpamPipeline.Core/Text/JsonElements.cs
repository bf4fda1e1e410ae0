using System.Text.Json;

namespace SpamPipeline.Core.Text;

internal static class JsonElements
{
    /// <summary>A field's value, or null if it is absent, is null, or this is no object.</summary>
    public static JsonElement? Field(this JsonElement value, string name)
    {
        if (value.ValueKind != JsonValueKind.Object || !value.TryGetProperty(name, out var field))
            return null;
        return field.ValueKind == JsonValueKind.Null ? null : field;
    }

    /// <summary>A list's first element, or null if it is empty or this is no list.</summary>
    public static JsonElement? First(this JsonElement value) =>
        value.ValueKind == JsonValueKind.Array && value.GetArrayLength() > 0 ? value[0] : null;

    /// <summary>A field that is a whole number, also when it is written as 5.0.</summary>
    public static T? Whole<T>(this JsonElement value, string name)
        where T : struct => value.Field(name) is { } field ? Require.Within(name, () => Json.Read<T>(field)) : null;

    public static JsonElement Needed(this JsonElement value, string name) =>
        value.Field(name) ?? throw new InvalidInputException($"The document lacks {Require.Quote(name)}.");
}
