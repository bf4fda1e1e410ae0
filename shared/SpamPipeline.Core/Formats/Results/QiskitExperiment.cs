using System.Text.Json;
using SpamPipeline.Core.Measurements;
using SpamPipeline.Core.Text;

namespace SpamPipeline.Core.Formats.Results;

/// <summary>An experiment of Qiskit's Result: hex keys over all its registers.</summary>
internal static class QiskitExperiment
{
    public static Counts Read(JsonElement? header, JsonElement keys, int? width, CountsFormat format)
    {
        var slots = header?.Whole<int>("memory_slots") ?? width;
        var counts = CountsObject.ReadInOrder(keys, slots, format, BitOrder.Right);
        var registers = BitsByRegister(header, counts.Width);
        var registersCoverAllBits = registers.Values.Sum(bits => bits.Length) == counts.Width;
        if (format.Registers is null && !registersCoverAllBits)
            return counts;

        var names = RegisterChoice.Choose([.. registers.Keys], ordered: true, format);
        var chosen = names.Select(name => registers[name]).ToList();
        var style = KeyStyle.ForRegisters(format.ReplyOrder(), chosen.Select(bits => bits.Length));
        return counts.Marginal([.. chosen.SelectMany(bits => bits)]).Written(style);
    }

    /// <summary>The header lists the registers as [name, size], from the one that holds bit 0.</summary>
    private static Dictionary<string, int[]> BitsByRegister(JsonElement? header, int width)
    {
        const string Misfit = "The result's creg_sizes do not fit its memory_slots.";
        var registers = new Dictionary<string, int[]>();
        if (header?.Field("creg_sizes") is not { } pairs)
            return registers;

        var nextBit = 0;
        foreach (var pair in pairs.EnumerateArray())
        {
            Require.That(pair.GetArrayLength() == 2, Misfit);
            var size = Json.Read<int>(pair[1]);
            Require.That(size >= 0 && size <= width - nextBit, Misfit);
            var name = pair[0].GetString() ?? "";
            Require.That(
                !registers.ContainsKey(name),
                $"The register {Require.Quote(name)} appears twice in creg_sizes."
            );
            registers[name] = [.. Enumerable.Range(nextBit, size)];
            nextBit += size;
        }

        return registers;
    }
}
