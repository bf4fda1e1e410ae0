using System.Text.Json;
using SpamPipeline.Core.Measurements;
using SpamPipeline.Core.Text;

namespace SpamPipeline.Core.Formats.Results.Dialects;

/// <summary>
/// pytket's BackendResult.to_dict. An outcome is a row of bytes, top bit first, with a column for each entry of bits.
/// They are read sorted by register and index, as get_counts gives them.
/// </summary>
internal sealed class PytketResult() : Dialect("pytket", "pytket's BackendResult")
{
    private const int BitsPerByte = 8;

    public override bool Matches(JsonElement value, ResultDocument document)
    {
        var hasCounts = value.Field("counts")?.First()?.HasObject("outcome") == true;
        return value.HasList("bits") && (hasCounts || value.Field("shots")?.HasList("array") == true);
    }

    public override IEnumerable<Func<Counts>> Circuits(JsonElement value, ResultDocument document) =>
        [() => Read(value, document.Format)];

    /// <summary>Each of the bits is [register, [index]].</summary>
    private static OrderedDictionary<string, int[]> ColumnsByRegister(JsonElement bits)
    {
        Require.That(
            bits.EnumerateArray().All(bit => bit.GetArrayLength() == 2 && bit[1].GetArrayLength() == 1),
            "Each of the result's bits must be a register and one index, such as [\"c\", [0]]."
        );
        var registers = bits.EnumerateArray()
            .Select((bit, column) => (Register: bit[0].GetString() ?? "", Index: bit[1][0].GetInt32(), Column: column))
            .OrderBy(bit => bit.Register, StringComparer.Ordinal)
            .ThenBy(bit => bit.Index)
            .GroupBy(bit => bit.Register, bit => bit.Column);
        return new(registers.Select(register => KeyValuePair.Create(register.Key, register.ToArray())));
    }

    private static void Add(OutcomeTable table, JsonElement outcomes, double weight)
    {
        const string Misfit = "The result's outcomes do not fit its bits.";
        Require.That(outcomes.Whole<int>("width") == table.Width, Misfit);
        var outcome = new ulong[table.Words];
        foreach (var row in outcomes.Needed("array").EnumerateArray())
        {
            Require.That(row.GetArrayLength() == (table.Width + BitsPerByte - 1) / BitsPerByte, Misfit);
            Array.Clear(outcome);
            var column = 0;
            foreach (var element in row.EnumerateArray())
            {
                var packed = element.GetByte();
                for (var place = BitsPerByte - 1; place >= 0 && column < table.Width; place--)
                    Bits.Set(outcome, column++, (packed >> place) & 1);
            }

            table.Add(outcome, weight);
        }
    }

    private Counts Read(JsonElement result, CountsFormat format)
    {
        var bits = result.Needed("bits");
        var width = bits.GetArrayLength();
        Require.That(
            width is > 0 and <= Limits.DeviceQubits,
            $"The result has {width} bits; it must have 1 to {Limits.DeviceQubits}."
        );
        var table = new OutcomeTable(width);
        foreach (var entry in result.Field("counts")?.Elements() ?? [])
        {
            var count = CountsObject.Count(entry.Needed("count"), "outcome");
            Require.That(double.IsFinite(count) && count >= 0, "A count cannot be negative or infinite.");
            Add(table, entry.Needed("outcome"), count);
        }

        if (table.Count == 0)
            Add(table, result.Needed("shots"), weight: 1);
        var counts = new Counts(table.ToOutcomes(), shots: format.Shots)
            .ReadFrom(new CountsOrigin(Name, BitOrder.Left))
            .Warned(UnusedFields.In(result, "qubits", "bits", "counts"));
        return RegisterChoice.Select(counts, ColumnsByRegister(bits), format);
    }
}
