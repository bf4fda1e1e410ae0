using System.Text.Json;
using System.Text.Json.Serialization;

namespace SpamPipeline.Core.Measurements;

/// <summary>The stored form of counts: sorted keys in Qiskit's order, so that equal counts are equal text.</summary>
internal sealed class CountsConverter : JsonConverter<Counts>
{
    public override Counts Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
        Counts.From(JsonSerializer.Deserialize<Dictionary<string, double>>(ref reader, options) ?? []);

    public override void Write(Utf8JsonWriter writer, Counts value, JsonSerializerOptions options) =>
        JsonSerializer.Serialize(writer, value.ToDictionary(KeyStyle.Qiskit), options);
}
