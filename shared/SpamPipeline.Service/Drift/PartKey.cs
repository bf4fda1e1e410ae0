using System.Text.Json;
using System.Text.Json.Serialization;

namespace SpamPipeline.Service.Drift;

/// <summary>Names one thing about a qubit or a coupler. It is stored as text, such as "3-4/status".</summary>
/// <param name="Part">The qubit or coupler.</param>
/// <param name="Aspect">A parameter, a family of parameters, the part's status or its probe.</param>
[JsonConverter(typeof(TextConverter))]
internal sealed record PartKey(Part Part, string Aspect)
{
    public static PartKey Status(Part part) => new(part, "status");

    public static PartKey Probe(int qubit) => new(Part.Qubit(qubit), "probe");

    public static PartKey Of(Part part, DriftParameter parameter) => new(part, parameter.Name);

    public static PartKey Of(Part part, DriftFamily family) => new(part, family.Name);

    public override string ToString() => $"{Part}/{Aspect}";

    private static PartKey Parse(string text)
    {
        var slash = text.IndexOf('/');
        return new PartKey(Part.Parse(text[..slash]), text[(slash + 1)..]);
    }

    internal sealed class TextConverter : JsonConverter<PartKey>
    {
        public override PartKey Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
            Parse(reader.GetString()!);

        public override PartKey ReadAsPropertyName(
            ref Utf8JsonReader reader,
            Type typeToConvert,
            JsonSerializerOptions options
        ) => Parse(reader.GetString()!);

        public override void Write(Utf8JsonWriter writer, PartKey value, JsonSerializerOptions options) =>
            writer.WriteStringValue(value.ToString());

        public override void WriteAsPropertyName(Utf8JsonWriter writer, PartKey value, JsonSerializerOptions options) =>
            writer.WritePropertyName(value.ToString());
    }
}
