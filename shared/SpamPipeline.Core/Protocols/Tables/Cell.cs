using System.Text.Json;
using System.Text.Json.Serialization;

namespace SpamPipeline.Core.Protocols.Tables;

/// <summary>One cell of a result's table: a text, a number, an estimate, or nothing.</summary>
[JsonConverter(typeof(Converter))]
internal readonly record struct Cell(string? Text = null, double? Number = null, Estimate? Estimate = null)
{
    public bool IsEmpty => this == default;

    public static implicit operator Cell(string? text) => new(Text: text);

    public static implicit operator Cell(double? number) => new(Number: number);

    public static implicit operator Cell(Estimate? estimate) => new(Estimate: estimate);

    public static Cell Of(IEnumerable<int> qubits) => string.Join(',', qubits);

    internal sealed class Converter : JsonConverter<Cell>
    {
        public override Cell Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
            throw new NotSupportedException("Tables are only written.");

        public override void Write(Utf8JsonWriter writer, Cell value, JsonSerializerOptions options)
        {
            if (value.Estimate is { } estimate)
                JsonSerializer.Serialize(writer, estimate, options);
            else if (value.Number is { } number)
                writer.WriteNumberValue(number);
            else
                writer.WriteStringValue(value.Text);
        }
    }
}
