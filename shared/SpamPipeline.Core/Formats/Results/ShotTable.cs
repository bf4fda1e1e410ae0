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
        var (keys, packed) = (new KeyedCounts(width, format), new List<ulong>());
        foreach (var shot in shots.EnumerateArray())
        {
            keys.Read(
                shot.ValueKind switch
                {
                    JsonValueKind.String => shot.GetString(),
                    JsonValueKind.Array =>
                        $"({string.Concat(shot.EnumerateArray().Select(bit => bit.GetRawText() is "0" or "0.0" or "false" ? '0' : bit.GetRawText() is "1" or "1.0" or "true" ? '1' : '?'))})",
                    _ => shot.GetRawText(),
                }
            );
            packed.AddRange(keys.Last);
            Require.That(
                packed.Count <= Limits.DecompressedBytes / 8,
                $"The shots take more than {Limits.DecompressedBytes / 1_000_000} MB, the limit. Give counts instead."
            );
        }

        var words = Bits.Words(keys.Width);
        return new ShotTable(
            keys.Width,
            packed.Count / words,
            (shot, bit) => (int)(packed[shot * words + (bit >> 6)] >> bit) & 1,
            keys.Template
        );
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
            for (int index = 0, at = 0; index < registers.Count; index++)
            {
                var register = registers[index];
                for (var bit = 0; bit < register.Width; bit++)
                    Bits.Set(outcome, at++, register.Bit(shot, bit));
            }

            table.Add(outcome, 1);
        }

        return table.ToOutcomes();
    }
}
