using System.Numerics;
using System.Text.Json;
using SpamPipeline.Core.Formats.Results.Dialects;
using SpamPipeline.Core.Text;

namespace SpamPipeline.Core.Formats.Results;

/// <summary>The reading of one JSON document: what the caller knows of it, and the choice of a dialect.</summary>
/// <param name="Width">The number of measured bits; null if the caller listed no qubits.</param>
/// <param name="Format">What the document does not say.</param>
internal sealed record ResultDocument(int? Width, CountsFormat Format)
{
    /// <summary>Shared by the document's parts, since the limit on decompressed size holds for them together.</summary>
    public PackedShots Packed { get; } = new(Format);

    /// <summary>The lists of shots that were left in the document's text.</summary>
    private LongLists? Unparsed { get; init; }

    /// <summary>A way to read each circuit of a file of JSON.</summary>
    public IEnumerable<Func<Counts>> Circuits(ReadOnlyMemory<byte> file)
    {
        var json = JsonLines.Joined(file);
        if (LongLists.Find(json) is not { } lists || CouldBeVector(lists.Root))
            return CircuitsOfWhole(Json.Parse(json).RootElement);
        var dialect = DialectOf(lists.Sketch());
        Require.That(dialect is not CircuitList || lists.Root is null, CountsReader.TooManyCircuits);
        return dialect?.ListsOnlyShots == true
            ? (this with { Unparsed = lists }).CircuitsOfWhole(lists.WithMarks())
            : CircuitsOfWhole(Json.Parse(json).RootElement);
    }

    /// <summary>Opens a list of the document's whose entries are shots.</summary>
    public ShotTable Shots(JsonElement list, int? width, CountsFormat format)
    {
        var (shots, count) = Unparsed?.Marked(list) ?? (list.EnumerateArray(), list.GetArrayLength());
        return ListedShots.Open(shots, count, width, format);
    }

    /// <summary>A way to read each circuit of a document as it came, perhaps through RuntimeEncoder.</summary>
    public IEnumerable<Func<Counts>> CircuitsOfWhole(JsonElement document) =>
        Circuits(RuntimeEncoding.DecodeAroundShots(document, Packed.Inflation));

    /// <summary>A way to read each circuit of the decoded document, or of a part of it.</summary>
    public IEnumerable<Func<Counts>> Circuits(JsonElement value) =>
        DialectOf(value)?.Circuits(value, this) ?? throw Unknown(value);

    public Dialect? DialectOf(JsonElement value) =>
        KnownDialects.All.FirstOrDefault(dialect => dialect.Matches(value, this));

    /// <summary>Takes the shots that a part of the document states, unless the caller gave them.</summary>
    public ResultDocument WithShotsOf(JsonElement? part)
    {
        if (Format.Shots is not null || part?.Field("shots") is not { } shots)
            return this;
        var isQuoted = shots.ValueKind == JsonValueKind.String;
        var stated =
            isQuoted && long.TryParse(shots.GetString(), out var quoted) ? quoted : part.Value.Whole<long>("shots");
        return this with { Format = Format with { Shots = stated } };
    }

    private static InvalidInputException Unknown(JsonElement value)
    {
        var shapes = KnownDialects.All.Select(dialect => dialect.Shape).OfType<string>();
        return new InvalidInputException(
            $"The document is of an unknown form{Description(value)} "
                + $"Give its counts as an object such as {{\"00\":480,\"11\":520}}. "
                + $"The known forms are: {string.Join("; ", shapes)}."
        );
    }

    private static string Description(JsonElement value)
    {
        if (value.ValueKind != JsonValueKind.Object)
            return ".";
        var names = value.EnumerateObject().Select(field => Require.Quote(field.Name));
        return $", with the fields {Require.List(names)}.";
    }

    /// <summary>Whether it could hold a count for every outcome, which takes the whole list to decide.</summary>
    private bool CouldBeVector(LongLists.LongList? list)
    {
        if (list is not { First: JsonTokenType.Number or JsonTokenType.String } || !BitOperations.IsPow2(list.Count))
            return false;
        return list.First == JsonTokenType.Number || BitOperations.Log2((uint)list.Count) == Width;
    }
}
