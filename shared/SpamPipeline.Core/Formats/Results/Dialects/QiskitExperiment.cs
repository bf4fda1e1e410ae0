using System.Text.Json;
using SpamPipeline.Core.Text;

namespace SpamPipeline.Core.Formats.Results.Dialects;

/// <summary>An experiment of Qiskit's Result: hex keys over all its registers.</summary>
internal sealed class QiskitExperiment() : Dialect("qiskitResult", shape: null)
{
    private static readonly string[] Understood =
    [
        "data",
        "header",
        "metadata",
        "meas_level",
        "meas_return",
        "memory",
        "seed",
        "seed_simulator",
        "circuit",
    ];

    public static bool IsExperiment(JsonElement value)
    {
        if (value.Field("data")?.Field("counts") is not { ValueKind: JsonValueKind.Object } counts)
            return false;
        var hasHexKeys = counts.Fields().Select(entry => entry.Name).FirstOrDefault() is ['0', 'x', ..];
        return hasHexKeys || value.Has("header") || value.Has("meas_level");
    }

    public override bool Matches(JsonElement value, ResultDocument document) => IsExperiment(value);

    public override IEnumerable<Func<Counts>> Circuits(JsonElement value, ResultDocument document) =>
        [() => Read(value, document)];

    /// <summary>The header lists the registers as [name, size], from the one that holds bit 0.</summary>
    private static OrderedDictionary<string, int[]> BitsByRegister(JsonElement? header, int width)
    {
        const string Misfit = "The result's creg_sizes do not fit its memory_slots.";
        var registers = new OrderedDictionary<string, int[]>();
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

    private Counts Read(JsonElement experiment, ResultDocument document)
    {
        var header = experiment.Field("header");
        var data = experiment.Needed("data");
        var allBits = document with { Width = header?.Whole<int>("memory_slots") ?? document.Width };
        var counts = CountsObject
            .ReadInOrder(data.Needed("counts"), Name, allBits, BitOrder.Right)
            .Named(header?.Field("name")?.AsText())
            .Warned([.. UnusedFields.In(experiment, Understood), .. UnusedFields.In(data, "counts", "memory")]);

        var registers = BitsByRegister(header, counts.Width);
        var registersCoverAllBits = registers.Values.Sum(bits => bits.Length) == counts.Width;
        if (document.Format.Registers is null && !registersCoverAllBits)
            return counts;
        return RegisterChoice.Select(counts, registers, document.Format);
    }
}
