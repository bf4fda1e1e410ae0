using System.Text.Json;
using SpamPipeline.Core.Formats.Results.Plain;
using SpamPipeline.Core.Text;

namespace SpamPipeline.Core.Requests;

internal sealed record IngestedCounts(string Id, CountsSource Counts, long? Shots = null);

/// <summary>The body of POST /sweeps/{id}/results.</summary>
internal record IngestRequest : CountsFormat
{
    /// <summary>Some of the circuits, by their ids.</summary>
    public IReadOnlyList<IngestedCounts>? Results { get; init; }

    /// <summary>All the circuits in their order: a list of counts, or a provider's document.</summary>
    public CountsSource? Counts { get; init; }

    /// <summary>When the circuits ran; by default, when the last counts arrive.</summary>
    public DateTimeOffset? MeasuredAt { get; init; }

    /// <summary>Reads a request, or any file of the counts of all circuits.</summary>
    public static IngestRequest Read(ReadOnlyMemory<byte> body)
    {
        var file = PackedFile.Unpack(body);
        return TextDialects.IsJson(file)
            ? FromJson(JsonLines.Joined(file))
            : new IngestRequest { Counts = CountsSource.OfFile(file, "The body") };
    }

    /// <summary>Reads a request, or what would be its results or its counts.</summary>
    public static IngestRequest FromJson(ReadOnlyMemory<byte> json)
    {
        var body = LongLists.Sketch(json);
        if (body.First()?.Field("id") is not null && body[0].Field("counts") is not null)
            return new IngestRequest { Results = Json.Read<IngestedCounts[]>(json) };
        return IsDocument(body)
            ? new IngestRequest { Counts = CountsSource.OfJson(json) }
            : Json.Read<IngestRequest>(json);
    }

    /// <summary>Qiskit's documents have a list of results too, but each of theirs holds data.</summary>
    public static bool ListsResults(JsonElement body) =>
        body.Field("results") is { ValueKind: JsonValueKind.Array } results
        && results.EnumerateArray().All(result => result.Field("data") is null);

    private static bool IsDocument(JsonElement body)
    {
        if (body.ValueKind != JsonValueKind.Object)
            return body.ValueKind == JsonValueKind.Array;
        if (RuntimeEncoding.IsEncoded(body))
            return true;
        var isRequest = ListsResults(body) || body.Field("counts") is not null;
        return !isRequest && body.EnumerateObject().Any(field => HoldsValues(field.Value));
    }

    private static bool HoldsValues(JsonElement value) =>
        value.ValueKind is JsonValueKind.Array or JsonValueKind.Object;
}
