using System.Text.Json;
using System.Text.Json.Serialization;
using SpamPipeline.Core.Text;

namespace SpamPipeline.Core.Requests;

/// <summary>A request's counts before they are read: a JSON value, a file's bytes, or counts made already.</summary>
[JsonConverter(typeof(CountsSourceConverter))]
internal sealed class CountsSource
{
    private readonly Func<int?, CountsFormat, IReadOnlyList<Func<Counts>>> _open;

    private CountsSource(Func<int?, CountsFormat, IReadOnlyList<Func<Counts>>> open) => _open = open;

    public static implicit operator CountsSource(JsonElement value) => Of(value);

    /// <summary>A JSON string holds a file's text.</summary>
    public static CountsSource Of(JsonElement value) => new((width, format) => CountsReader.Open(value, width, format));

    /// <summary>The text of a value that is no string. It is parsed each time that it is opened.</summary>
    public static CountsSource OfJson(ReadOnlyMemory<byte> json) =>
        new((width, format) => CountsReader.OpenJson(json, width, format));

    public static CountsSource OfFile(ReadOnlyMemory<byte> file) =>
        new((width, format) => CountsReader.Open(file, width, format));

    /// <summary>The bytes are not copied. The name comes before any fault that is found on opening them.</summary>
    public static CountsSource OfFile(ReadOnlyMemory<byte> file, string name) =>
        new((width, format) => Require.Within(name, () => CountsReader.Open(file, width, format)));

    /// <summary>They keep their own style of keys, so of a format only the choice of a circuit applies.</summary>
    public static CountsSource Of(params IReadOnlyList<Counts> circuits) =>
        new((width, format) => [.. Chosen(circuits, format.Circuit).Select(counts => Checked(counts, width))]);

    /// <summary>One circuit of a document that is open already.</summary>
    public static CountsSource Of(CircuitDocument document, int circuit) =>
        new((width, _) => [() => document.Read(circuit, width)]);

    /// <summary>A way to read each circuit, or only the chosen one.</summary>
    public IReadOnlyList<Func<Counts>> Open(int? width, CountsFormat format) => _open(width, format);

    /// <summary>Reads the only circuit, or the chosen one.</summary>
    public Counts Read(int? width, CountsFormat format) => CountsReader.One(Open(width, format));

    private static IReadOnlyList<Counts> Chosen(IReadOnlyList<Counts> circuits, int? circuit)
    {
        Require.That(circuits.Count > 0, "The counts are empty; the list holds no circuit.");
        if (circuit is not { } index)
            return circuits;
        Require.That(
            index >= 0 && index < circuits.Count,
            $"circuit is {index}, but the circuits are 0 to {circuits.Count - 1}."
        );
        return [circuits[index]];
    }

    private static Func<Counts> Checked(Counts counts, int? width) =>
        () =>
        {
            counts.CheckWidth(width ?? counts.Width);
            return counts;
        };
}

internal sealed class CountsSourceConverter : JsonConverter<CountsSource>, IKeepsText
{
    public override CountsSource Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
        reader.TokenType == JsonTokenType.String
            ? CountsSource.OfFile(TextInput.FromJsonString(ref reader))
            : CountsSource.OfJson(Json.TakeText(ref reader));

    public override void Write(Utf8JsonWriter writer, CountsSource value, JsonSerializerOptions options) =>
        throw new NotSupportedException("Requests are only read.");
}
