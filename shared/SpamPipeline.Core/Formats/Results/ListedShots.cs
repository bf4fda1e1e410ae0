using System.Runtime.InteropServices;
using System.Text;
using System.Text.Json;
using SpamPipeline.Core.Measurements;

namespace SpamPipeline.Core.Formats.Results;

/// <summary>Reads a JSON list of shots: keys, numbers, or rows of 0 and 1.</summary>
internal sealed class ListedShots
{
    private readonly KeyedCounts _keys;
    private readonly IEnumerator<JsonElement> _shots;
    private readonly BitOrder? _order;
    private char[] _key = [];

    private ListedShots(IEnumerable<JsonElement> shots, KeyedCounts keys, BitOrder? order)
    {
        _order = order;
        _keys = keys;
        _shots = shots.GetEnumerator();
    }

    public static ShotTable Open(IEnumerable<JsonElement> shots, int count, int? width, CountsFormat format)
    {
        Require.That(count > 0, "The counts are empty; the list holds no shots.");
        var keys = new KeyedCounts(width, format);
        var list = new ListedShots(shots, keys, format.BitOrder);

        // The first shot shows the width.
        list.Next();
        Require.That(
            (long)count * Bits.Words(keys.Width) <= Limits.DecompressedBytes / sizeof(ulong),
            $"The shots take more than {Limits.DecompressedBytes / Limits.Megabyte} MB, the limit. Give counts instead."
        );
        return new ShotTable(keys.Width, count, shot => shot == 0 ? keys.Last : list.Next())
        {
            Order = keys.Order,
            Template = keys.Template,
        };
    }

    private static char AsDigit(JsonElement bit)
    {
        var text = JsonMarshal.GetRawUtf8Value(bit);
        if (text.SequenceEqual("0"u8) || text.SequenceEqual("0.0"u8) || bit.ValueKind == JsonValueKind.False)
            return '0';
        Require.That(
            text.SequenceEqual("1"u8) || text.SequenceEqual("1.0"u8) || bit.ValueKind == JsonValueKind.True,
            $"A shot's row holds {Require.Quote(bit.GetRawText())}, where a bit, 0 or 1, belongs. "
                + $"Levels above 1 cannot be mitigated."
        );
        return '1';
    }

    private ReadOnlySpan<ulong> Next()
    {
        _shots.MoveNext();
        _keys.Read(AsKey(_shots.Current));
        return _keys.Last;
    }

    /// <summary>Decodes into one buffer, which saves making a string for each shot.</summary>
    private ReadOnlySpan<char> AsKey(JsonElement shot)
    {
        Require.That(shot.ValueKind != JsonValueKind.Null, "The list holds a null, where a shot or a count belongs.");
        var utf8 = JsonMarshal.GetRawUtf8Value(shot);
        if (_key.Length < utf8.Length)
            _key = new char[utf8.Length];
        if (shot.IsList())
            return AsTuple(shot);
        if (shot.IsBoolean())
            return shot.GetBoolean() ? "1" : "0";
        if (shot.ValueKind == JsonValueKind.String)
        {
            if (utf8.Contains((byte)'\\'))
                return shot.GetString();
            utf8 = utf8[1..^1];
        }

        return _key.AsSpan(0, Encoding.UTF8.GetChars(utf8, _key));
    }

    /// <summary>A row of bits becomes a tuple, such as (011).</summary>
    private ReadOnlySpan<char> AsTuple(JsonElement row)
    {
        var length = 0;
        _key[length++] = '(';
        foreach (var bit in row.EnumerateArray())
        {
            if (bit.IsBoolean())
                BooleanRows.RequireOrder(_order, row.GetArrayLength());
            _key[length++] = AsDigit(bit);
        }

        _key[length++] = ')';
        return _key.AsSpan(0, length);
    }
}
