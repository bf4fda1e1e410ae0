using System.Buffers;
using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using SpamPipeline.Core.Text;

namespace SpamPipeline.Service.Api;

/// <summary>Reads a body whose lists may be text, as a person types them into a form.</summary>
internal sealed class TypedLists(Dictionary<string, Func<string, object>> readers)
{
    private const StringSplitOptions Tidy = StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries;

    /// <summary>More than any list may have, so that a longer one is refused without being split whole.</summary>
    private const int MostParts = Limits.MarginalOutcomes + 1;

    private readonly Dictionary<string, Func<string, object>> _readers = new(readers, StringComparer.OrdinalIgnoreCase);

    public static TypedLists OfSweep { get; } = new(new() { ["qubits"] = QubitList.Parse, ["groups"] = Groups });

    public static TypedLists OfMitigation { get; } =
        new(
            new()
            {
                ["observables"] = text => text.Split(';', MostParts, Tidy),
                ["registers"] = text => text.Split(',', MostParts, Tidy),
                ["widths"] = QubitList.Parse,
                ["marginals"] = Groups,
                ["flipped"] = JsonOf,
                ["steering"] = JsonOf,
            }
        );

    public T Read<T>(ReadOnlyMemory<byte> body) => Json.Read<T>(body, WithLists);

    /// <summary>Reads "0,1; 4-6".</summary>
    private static int[][] Groups(string text) => Array.ConvertAll(text.Split(';', MostParts, Tidy), QubitList.Parse);

    private static JsonNode JsonOf(string text) => Json.Read<JsonNode>(Encoding.UTF8.GetBytes(text));

    private ReadOnlyMemory<byte> WithLists(ReadOnlyMemory<byte> json)
    {
        var rewritten = new ArrayBufferWriter<byte>();
        var copied = 0;
        var reader = new Utf8JsonReader(json.Span, Json.Syntax);
        reader.Read();
        while (reader.Read() && reader.TokenType == JsonTokenType.PropertyName)
        {
            var name = reader.GetString()!;
            reader.Skip();
            if (reader.TokenType != JsonTokenType.String || !_readers.TryGetValue(name, out var read))
                continue;
            var text = reader.GetString()!;
            rewritten.Write(json.Span[copied..(int)reader.TokenStartIndex]);
            rewritten.Write(JsonSerializer.SerializeToUtf8Bytes(Require.Within(name, () => read(text))));
            copied = (int)reader.BytesConsumed;
        }

        if (copied == 0)
            return json;
        rewritten.Write(json.Span[copied..]);
        return rewritten.WrittenMemory;
    }
}
