using System.Text.Json;

namespace SpamPipeline.Core.Text;

internal static class JsonElements
{
    /// <summary>A field's value, or null if it is absent, is null, or this is no object.</summary>
    public static JsonElement? Field(this JsonElement value, string name) =>
        value.ValueKind == JsonValueKind.Object
        && value.TryGetProperty(name, out var field)
        && field.ValueKind != JsonValueKind.Null
            ? field
            : null;

    /// <summary>A field that is a whole number, also when it is written as 5.0.</summary>
    public static T? Whole<T>(this JsonElement value, string name)
        where T : struct => value.Field(name) is { } field ? Require.Within(name, () => Json.Read<T>(field)) : null;

    public static JsonElement Needed(this JsonElement value, string name) =>
        value.Field(name) ?? throw new InvalidInputException($"The document lacks {Require.Quote(name)}.");
}
