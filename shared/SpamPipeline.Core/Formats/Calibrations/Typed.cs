using System.Text.Json;
using SpamPipeline.Core.Text;

namespace SpamPipeline.Core.Formats.Calibrations;

/// <summary>The fields of a document, each of the kind expected. An absent one is null or empty.</summary>
internal static class Typed
{
    public static IEnumerable<string> FieldNames(JsonElement value) =>
        value.ValueKind == JsonValueKind.Object ? value.EnumerateObject().Select(field => field.Name) : [];

    public static double? Number(JsonElement? parent, string name) =>
        parent?.Field(name) is { } value ? AsNumber(value, name) : null;

    public static double AsNumber(JsonElement value, string name)
    {
        var number = value.ValueKind == JsonValueKind.Number ? value.GetDouble() : double.NaN;
        Require.That(double.IsFinite(number), $"{name} is {Require.Quote(value.GetRawText())}; it must be a number.");
        return number;
    }

    public static string? Text(JsonElement? parent, string name) =>
        Of(parent, name, JsonValueKind.String, "text")?.GetString();

    public static DateTimeOffset? Time(JsonElement? parent, string name) =>
        Text(parent, name) is { } time ? UtcTimeConverter.Parse(time) : null;

    public static bool IsTrue(JsonElement parent, string name) =>
        parent.Field(name)?.ValueKind != JsonValueKind.False
        && Of(parent, name, JsonValueKind.True, "true or false") is not null;

    public static JsonElement[] Items(JsonElement? parent, string name) =>
        Of(parent, name, JsonValueKind.Array, "a list") is { } list ? [.. list.EnumerateArray()] : [];

    public static JsonProperty[] Entries(JsonElement? parent, string name) =>
        Of(parent, name, JsonValueKind.Object, "an object") is { } entries ? [.. entries.EnumerateObject()] : [];

    private static JsonElement? Of(JsonElement? parent, string name, JsonValueKind kind, string inWords)
    {
        var value = parent?.Field(name);
        Require.That(value is null || value.Value.ValueKind == kind, $"The field '{name}' must be {inWords}.");
        return value;
    }
}
