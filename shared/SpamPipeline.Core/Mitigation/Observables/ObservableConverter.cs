using System.Text.Json;
using System.Text.Json.Serialization;

namespace SpamPipeline.Core.Mitigation.Observables;

/// <summary>Reads text, an object of weights, or Qiskit's list of [string, weight] pairs. Writes text.</summary>
internal sealed class ObservableConverter : JsonConverter<Observable>
{
    public override Observable Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options)
    {
        var value = JsonElement.ParseValue(ref reader);
        return value.ValueKind switch
        {
            JsonValueKind.String => Observable.Parse(value.GetString()!),
            JsonValueKind.Object => Observable.Sum(value.EnumerateObject().Select(TermOfProperty)),
            JsonValueKind.Array => Observable.Sum(value.EnumerateArray().Select(TermOfPair)),
            _ => throw Malformed(),
        };
    }

    public override void Write(Utf8JsonWriter writer, Observable value, JsonSerializerOptions options) =>
        writer.WriteStringValue(value.ToString());

    private static KeyValuePair<string, double> TermOfProperty(JsonProperty property) =>
        Term(property.Name, property.Value);

    private static KeyValuePair<string, double> TermOfPair(JsonElement pair)
    {
        if (pair.ValueKind != JsonValueKind.Array || pair.GetArrayLength() != 2)
            throw Malformed();
        var letters = pair[0];
        if (letters.ValueKind != JsonValueKind.String)
            throw Malformed();
        return Term(letters.GetString()!, weight: pair[1]);
    }

    private static KeyValuePair<string, double> Term(string letters, JsonElement weight)
    {
        if (weight.ValueKind != JsonValueKind.Number)
            throw Malformed();
        return new(letters, weight.GetDouble());
    }

    private static JsonException Malformed() =>
        new("write an observable as \"0.5*ZZ - IZ\", {\"ZZ\":0.5,\"IZ\":-1} or [[\"ZZ\",0.5],[\"IZ\",-1]].");
}
