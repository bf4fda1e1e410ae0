using System.Globalization;
using System.Numerics;
using System.Text.Json;
using System.Text.Json.Serialization;

namespace SpamPipeline.Core.Text;

/// <summary>Whole numbers, also when Python wrote them as 5.0 or 1e5.</summary>
internal sealed class WholeNumberConverter<T> : JsonConverter<T>
    where T : struct, IBinaryInteger<T>, IMinMaxValue<T>
{
    public override T Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options)
    {
        if (reader.TokenType == JsonTokenType.String)
            throw new JsonException("it must be a whole number, without quotation marks.");
        if (reader.TokenType == JsonTokenType.Number && reader.TryGetDecimal(out var value) && Fits(value))
            return T.CreateChecked(value);
        throw new JsonException($"it must be a whole number of at most {T.MaxValue}.");
    }

    public override void Write(Utf8JsonWriter writer, T value, JsonSerializerOptions options) =>
        writer.WriteNumberValue(long.CreateChecked(value));

    public override T ReadAsPropertyName(
        ref Utf8JsonReader reader,
        Type typeToConvert,
        JsonSerializerOptions options
    ) =>
        T.TryParse(reader.GetString(), CultureInfo.InvariantCulture, out var value)
            ? value
            : throw new JsonException("its keys must be whole numbers.");

    public override void WriteAsPropertyName(Utf8JsonWriter writer, T value, JsonSerializerOptions options) =>
        writer.WritePropertyName(value.ToString(format: null, CultureInfo.InvariantCulture));

    private static bool Fits(decimal value) =>
        decimal.IsInteger(value)
        && value >= decimal.CreateChecked(T.MinValue)
        && value <= decimal.CreateChecked(T.MaxValue);
}
