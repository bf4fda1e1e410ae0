using System.Numerics;
using System.Text.Json;
using SpamPipeline.Core.Formats.Results.Dialects;
using SpamPipeline.Core.Text;

namespace SpamPipeline.Core.Formats.Results;

/// <summary>
/// Reads a file that is one long list of shots, or one register of them, a slice at a time. Parsed whole, each bit of a
/// row would take twelve bytes.
/// </summary>
internal static class LongShotList
{
    private const int SliceBytes = 64 * 1024;

    private static readonly JsonReaderOptions Syntax = new()
    {
        MaxDepth = Limits.JsonDepth,
        AllowTrailingCommas = true,
    };

    /// <summary>Null for any other file, and for one that only the full parser can read or explain.</summary>
    public static IEnumerable<Func<Counts>>? Open(ReadOnlyMemory<byte> utf8, ResultDocument document)
    {
        if (utf8.Length <= SliceBytes || Scan(utf8.Span) is not { } list || list.CouldBeVector(document.Width))
            return null;
        var dialect = DialectOf(utf8.Span, list, document);
        var holdsShots = dialect is ShotList || (dialect is ShotRegisters && document.Format.Registers is null);
        return holdsShots ? [Read] : null;

        Counts Read()
        {
            var elements = list.Slices.SelectMany(slice => Elements(utf8[slice]));
            var table = ListedShots.Open(elements, list.Shots, document.Width, document.Format);
            return ShotTable.Join([table], dialect!.Name, document.Format);
        }
    }

    /// <summary>Recognizes the file from its first shot and what surrounds the list.</summary>
    private static Dialect? DialectOf(ReadOnlySpan<byte> utf8, SlicedList list, ResultDocument document)
    {
        byte[] shortened = [.. utf8[..list.FirstShotEnd], .. utf8[list.Slices[^1].End..]];
        using var parsed = Json.Parse(shortened);
        return document.DialectOf(parsed.RootElement);
    }

    /// <summary>Finds slices that hold whole elements, in a list that is the file or its only field.</summary>
    private static SlicedList? Scan(ReadOnlySpan<byte> utf8)
    {
        try
        {
            var reader = new Utf8JsonReader(utf8, Syntax);
            var isField =
                Next(ref reader) == JsonTokenType.StartObject && Next(ref reader) == JsonTokenType.PropertyName;
            if (isField)
                reader.Read();
            if (reader.TokenType != JsonTokenType.StartArray)
                return null;
            var firstToken = Next(ref reader);
            if (firstToken is JsonTokenType.StartObject or JsonTokenType.EndArray)
                return null;

            var firstShot = reader;
            firstShot.Skip();
            var slices = new List<Range>();
            var shots = 0;
            while (reader.TokenType != JsonTokenType.EndArray)
                slices.Add(NextSlice(ref reader, ref shots));
            var hasMoreFields = isField && Next(ref reader) != JsonTokenType.EndObject;
            if (hasMoreFields || reader.Read())
                return null;
            return new SlicedList(slices, shots, firstToken, (int)firstShot.BytesConsumed);
        }
        catch (JsonException)
        {
            return null;
        }
    }

    private static JsonTokenType Next(ref Utf8JsonReader reader) =>
        reader.Read() ? reader.TokenType : JsonTokenType.None;

    private static Range NextSlice(ref Utf8JsonReader reader, ref int shots)
    {
        var start = (int)reader.TokenStartIndex;
        var end = start;
        while (reader.TokenType != JsonTokenType.EndArray && end - start < SliceBytes)
        {
            reader.Skip();
            end = (int)reader.BytesConsumed;
            shots++;
            reader.Read();
        }

        return start..end;
    }

    private static IEnumerable<JsonElement> Elements(ReadOnlyMemory<byte> slice)
    {
        byte[] list = [(byte)'[', .. slice.Span, (byte)']'];
        using var parsed = JsonDocument.Parse(list, new JsonDocumentOptions { AllowTrailingCommas = true });
        foreach (var element in parsed.RootElement.EnumerateArray())
            yield return element;
    }

    private sealed record SlicedList(List<Range> Slices, int Shots, JsonTokenType FirstToken, int FirstShotEnd)
    {
        /// <summary>Whether it could hold a count for every outcome, which takes the whole list to decide.</summary>
        public bool CouldBeVector(int? width)
        {
            if (FirstToken == JsonTokenType.StartArray || !BitOperations.IsPow2(Shots))
                return false;
            return FirstToken == JsonTokenType.Number || BitOperations.Log2((uint)Shots) == width;
        }
    }
}
