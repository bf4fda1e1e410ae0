using System.Text.Json;
using SpamPipeline.Core.Text;

namespace SpamPipeline.Core.Definitions;

/// <summary>A field in which a device's new definition differs. A value is null where the field was absent.</summary>
internal sealed record DeviceChange(string Field, JsonElement? Before = null, JsonElement? After = null)
{
    public static List<DeviceChange> Between(DeviceDefinition before, DeviceDefinition after)
    {
        var oldFields = FieldsOf(before);
        var newFields = FieldsOf(after);
        DeviceChange Of(string name) => new(name, oldFields.GetValueOrDefault(name), newFields.GetValueOrDefault(name));
        return [.. oldFields.Keys.Union(newFields.Keys).Select(Of).Where(change => change.Differs())];
    }

    private static Dictionary<string, JsonElement?> FieldsOf(DeviceDefinition device)
    {
        var definition = device with { CreatedAt = null, UpdatedAt = null, Incarnation = null, ReportedFaults = null };
        var fields = JsonSerializer.SerializeToElement(definition, Json.Options).EnumerateObject();
        return fields.ToDictionary(each => each.Name, each => (JsonElement?)each.Value);
    }

    private bool Differs() =>
        Before is not { } before || After is not { } after || !JsonElement.DeepEquals(before, after);
}
