using System.Text.Json;
using System.Text.Json.Serialization;

namespace SpamPipeline.Core.Text;

/// <summary>
/// Refuses a number such as 1e999, which is valid JSON but reads as an infinity that could not be written back.
/// </summary>
internal sealed class FiniteNumberConverter : JsonConverter<double>
{
    public static double Read(ref Utf8JsonReader reader)
    {
        if (reader.TokenType == JsonTokenType.String)
            throw new JsonException("it must be a number, without quotation marks.");
        if (reader.TokenType != JsonTokenType.Number)
            throw new JsonException("it must be a number.");
        if (!reader.TryGetDouble(out var value) || !double.IsFinite(value))
            throw new JsonException("it must be a finite number.");
        return value;
    }

    public override double Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
        Read(ref reader);

    public override void Write(Utf8JsonWriter writer, double value, JsonSerializerOptions options) =>
        writer.WriteNumberValue(value);
}
