using System.Text.Json;
using SpamPipeline.Core.Measurements;

namespace SpamPipeline.Core.Formats.Results;

/// <summary>One register's bits, shot by shot.</summary>
/// <param name="Width">Its number of bits.</param>
/// <param name="Shots">The number of shots.</param>
/// <param name="Bit">The value of a bit in a shot.</param>
/// <param name="Template">A shot as written, if it has separators.</param>
internal sealed record ShotTable(int Width, int Shots, Func<int, int, int> Bit, string? Template = null)
{
    /// <summary>A list of keys, of numbers, or of rows of 0 and 1.</summary>
    public static ShotTable FromList(JsonElement shots, int? width, CountsFormat format)
    {
        Require.That(shots.GetArrayLength() > 0, "The counts are empty; the list holds no shots.");
        var keys = new KeyedCounts(width, format);
        var packed = new List<ulong>();
        foreach (var shot in shots.EnumerateArray())
        {
            keys.Read(AsKey(shot));
            packed.AddRange(keys.Last);
            Require.That(
                packed.Count <= Limits.DecompressedBytes / sizeof(ulong),
                $"The shots take more than {Limits.DecompressedBytes / Limits.Megabyte} MB, the limit. "
                    + $"Give counts instead."
            );
        }

        var words = Bits.Words(keys.Width);
        return new ShotTable(keys.Width, packed.Count / words, BitOf, keys.Template);

        int BitOf(int shot, int bit) => Bits.InWord(packed[shot * words + Bits.WordOf(bit)], bit);
    }

    /// <summary>Counts the outcomes of registers side by side, the first holding bit 0.</summary>
    public static Outcomes Count(IReadOnlyList<ShotTable> registers)
    {
        Require.That(
            registers.All(register => register.Shots == registers[0].Shots),
            "The document's registers differ in their number of shots."
        );
        var width = registers.Sum(register => register.Width);
        Require.That(
            width is > 0 and <= Limits.DeviceQubits,
            $"The registers have {width} bits; an outcome has 1 to {Limits.DeviceQubits}."
        );
        var table = new OutcomeTable(width);
        var outcome = new ulong[table.Words];
        for (var shot = 0; shot < registers[0].Shots; shot++)
        {
            Array.Clear(outcome);
            var position = 0;
            for (var index = 0; index < registers.Count; index++)
            {
                var register = registers[index];
                for (var bit = 0; bit < register.Width; bit++)
                    Bits.Set(outcome, position++, register.Bit(shot, bit));
            }

            table.Add(outcome, 1);
        }

        return table.ToOutcomes();
    }

    /// <summary>A row of bits becomes a tuple, such as (011).</summary>
    private static string? AsKey(JsonElement shot) =>
        shot.ValueKind switch
        {
            JsonValueKind.String => shot.GetString(),
            JsonValueKind.Array => $"({string.Concat(shot.EnumerateArray().Select(AsDigit))})",
            _ => shot.GetRawText(),
        };

    private static char AsDigit(JsonElement bit) =>
        bit.GetRawText() switch
        {
            "0" or "0.0" or "false" => '0',
            "1" or "1.0" or "true" => '1',
            _ => '?',
        };
}
