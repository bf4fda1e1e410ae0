using System.Numerics;
using System.Text.Json;

namespace SpamPipeline.Core.Formats.Results;

/// <summary>
/// Reads a file that is one long list of shots a slice at a time. Parsed whole, each bit of a row would take twelve
/// bytes.
/// </summary>
internal static class LongShotList
{
    private const int SliceBytes = 64 * 1024;

    private static readonly JsonReaderOptions Syntax = new() { MaxDepth = Limits.JsonDepth, AllowTrailingCommas = true };

    /// <summary>Null for any other file, and for one that only the full parser can read or explain.</summary>
    public static IEnumerable<Func<Counts>>? Open(ReadOnlyMemory<byte> utf8, ResultDocument document)
    {
        if (utf8.Length <= SliceBytes || Scan(utf8.Span) is not var (slices, shots, firstToken))
            return null;
        var fitsWidth = BitOperations.Log2((uint)shots) == document.Width;
        var couldBeVector = BitOperations.IsPow2(shots) && (firstToken == JsonTokenType.Number || fitsWidth);
        if (couldBeVector && firstToken != JsonTokenType.StartArray)
            return null;
        return [Read];

        Counts Read()
        {
            var elements = slices.SelectMany(slice => Elements(utf8[slice]));
            var table = ListedShots.Open(elements, shots, document.Width, document.Format);
            return ShotTable.Join([table], Dialects.ShotList.DialectName, document.Format);
        }
    }

    /// <summary>Finds slices that hold whole elements.</summary>
    private static (List<Range> Slices, int Shots, JsonTokenType FirstToken)? Scan(ReadOnlySpan<byte> utf8)
    {
        try
        {
            var reader = new Utf8JsonReader(utf8, Syntax);
            var isList = reader.Read() && reader.TokenType == JsonTokenType.StartArray;
            if (!isList || !reader.Read() || reader.TokenType is JsonTokenType.StartObject or JsonTokenType.EndArray)
                return null;

            var firstToken = reader.TokenType;
            var slices = new List<Range>();
            var shots = 0;
            while (reader.TokenType != JsonTokenType.EndArray)
                slices.Add(NextSlice(ref reader, ref shots));
            return reader.Read() ? null : (slices, shots, firstToken);
        }
        catch (JsonException)
        {
            return null;
        }
    }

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
}
