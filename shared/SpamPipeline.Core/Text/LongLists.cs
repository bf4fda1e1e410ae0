using System.Buffers;
using System.Text;
using System.Text.Json;

namespace SpamPipeline.Core.Text;

/// <summary>
/// The long lists of a JSON document, which can stay in its text and be parsed a slice at a time. Parsed whole, each
/// value would take twelve bytes, and so would each bit in a row of shots.
/// </summary>
internal sealed class LongLists
{
    /// <summary>A longer list cannot be of circuits, parameter sets, qubits or registers.</summary>
    private const int LongestShort = Limits.BatchCircuits;

    private const int SliceBytes = 64 * 1024;
    private const string MarkField = "$longList";

    private readonly ReadOnlyMemory<byte> _json;
    private readonly List<LongList> _lists = [];

    private LongLists(ReadOnlyMemory<byte> json) => _json = json;

    /// <summary>The document itself, if it is a long list.</summary>
    public LongList? Root { get; private set; }

    /// <summary>The length of the longest list of objects.</summary>
    public int MostObjects => _lists.Max(list => list.First == JsonTokenType.StartObject ? list.Count : 0);

    /// <summary>Null if there is none, or if only the full parser can read or explain the text.</summary>
    public static LongLists? Find(ReadOnlyMemory<byte> json)
    {
        if (json.Length < LongestShort || !json.Span.Contains((byte)'['))
            return null;
        try
        {
            var found = new LongLists(json);
            var reader = new Utf8JsonReader(json.Span, Json.Syntax);
            while (reader.Read())
            {
                if (reader.TokenType == JsonTokenType.StartArray)
                    found.Scan(ref reader);
            }

            return found._lists.Count > 0 ? found : null;
        }
        catch (JsonException)
        {
            return null;
        }
    }

    /// <summary>Enough of a document to tell its form by.</summary>
    public static JsonElement Sketch(ReadOnlyMemory<byte> json) => Find(json)?.Sketch() ?? Json.Parse(json).RootElement;

    /// <summary>The document with only the first entry of each long list.</summary>
    public JsonElement Sketch() => WithTails(_ => "");

    /// <summary>
    /// The document with a mark in place of all but the first entry of each long list, unless that lists objects.
    /// A reader that does not ask <see cref="Marked"/> for the entries fails on the mark.
    /// </summary>
    public JsonElement WithMarks() =>
        WithTails(index => _lists[index].First == JsonTokenType.StartObject ? null : $",{{\"{MarkField}\":{index}}}");

    /// <summary>All the entries that a list with a mark stands for; null for any other list.</summary>
    public (IEnumerable<JsonElement> Entries, int Count)? Marked(JsonElement list)
    {
        var index = list.GetArrayLength() == 2 ? list[1].Whole<int>(MarkField) : null;
        if (_lists.ElementAtOrDefault(index ?? -1) is not { } found)
            return null;
        var slices = found.Cuts.Zip(found.Cuts.Skip(1), (start, end) => _json[start..end]);
        return (slices.SelectMany(Entries).Prepend(list[0]), found.Count);
    }

    /// <summary>A slice starts just after an entry, for which a 0 stands in.</summary>
    private static IEnumerable<JsonElement> Entries(ReadOnlyMemory<byte> slice)
    {
        using var parsed = Json.Parse((byte[])[.. "[0"u8, .. slice.Span, (byte)']']);
        foreach (var entry in parsed.RootElement.EnumerateArray().Skip(1))
            yield return entry;
    }

    /// <summary>Passes over a list, and notes it if it is long, or else the long lists within it.</summary>
    private void Scan(ref Utf8JsonReader reader)
    {
        var depth = reader.CurrentDepth;
        var foundBefore = _lists.Count;
        reader.Read();
        var first = reader.TokenType;
        var count = 0;
        var lastCut = 0;
        List<int>? cuts = null;
        for (; reader.CurrentDepth > depth; reader.Read())
        {
            if (reader.TokenType == JsonTokenType.StartArray)
                Scan(ref reader);
            var endsEntry = reader.CurrentDepth == depth + 1 && reader.TokenType != JsonTokenType.StartObject;
            if (!endsEntry)
                continue;
            var end = (int)reader.BytesConsumed;
            if (++count == 1)
                lastCut = end;
            else if (end - lastCut > SliceBytes)
                (cuts ??= [lastCut]).Add(lastCut = end);
        }

        if (count <= LongestShort)
            return;
        _lists.RemoveRange(foundBefore, _lists.Count - foundBefore);
        _lists.Add(new LongList(count, first, [.. cuts ?? [lastCut], (int)reader.TokenStartIndex]));
        Root = depth == 0 ? _lists[0] : null;
    }

    /// <param name="tailOf">What follows the first entry of the list with this number; null to keep it whole.</param>
    private JsonElement WithTails(Func<int, string?> tailOf)
    {
        var text = new ArrayBufferWriter<byte>();
        var copied = 0;
        foreach (var (index, list) in _lists.Index())
        {
            if (tailOf(index) is not { } tail)
                continue;
            text.Write(_json.Span[copied..list.Cuts[0]]);
            Encoding.UTF8.GetBytes(tail, text);
            copied = list.Cuts[^1];
        }

        text.Write(_json.Span[copied..]);
        return Json.Parse(text.WrittenMemory).RootElement;
    }

    /// <param name="Count">The number of its entries.</param>
    /// <param name="First">How its first entry starts.</param>
    /// <param name="Cuts">The bounds of its slices, from the end of its first entry to its closing bracket.</param>
    internal sealed record LongList(int Count, JsonTokenType First, int[] Cuts);
}
