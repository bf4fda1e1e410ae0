using System.Text.Json;
using SpamPipeline.Core.Measurements;
using SpamPipeline.Core.Text;

namespace SpamPipeline.Core.Formats.Results.Dialects;

/// <summary>IQM's counts, whose strings join the measurement keys' bits from left to right.</summary>
internal sealed class IqmCounts() : Dialect("iqmCounts", "IQM's counts")
{
    private const string Batch = "counts_batch";
    private const string Keys = "measurement_keys";

    public override bool Matches(JsonElement value, ResultDocument document) =>
        IsCircuit(value.Field(Batch)?.First() ?? value);

    public override IEnumerable<Func<Counts>> Circuits(JsonElement value, ResultDocument document)
    {
        if (value.Field(Batch)?.First() is null)
            return [() => Read(value, document)];
        return document.Circuits(value.Needed(Batch)).Warned(UnusedFields.In(value, Batch));
    }

    private static bool IsCircuit(JsonElement value) => value.HasList(Keys) && value.HasObject("counts");

    /// <summary>Qiskit's keys name their classical bits, and may be listed in another order.</summary>
    private static Counts ByClassicalBit(Counts counts, string[] keys, CountsFormat format)
    {
        var registers = IqmKeys.PositionsByRegister(keys);
        var positions = registers.Values.SelectMany(bits => bits).ToList();
        var selected = RegisterChoice.Select(counts, registers, format);
        if (positions.SequenceEqual(positions.Order()))
            return selected;
        var order = Require.List(positions.Select(position => Require.Quote(keys[position])));
        return selected.Warned(
            InputWarnings.Ambiguous($"The bits were put in the order of their classical bits, not of {Keys}: {order}.")
        );
    }

    private Counts Read(JsonElement circuit, ResultDocument document)
    {
        var keys = Json.Read<string[]>(circuit.Needed(Keys));
        Require.NoNulls(keys, Keys);
        var counts = CountsObject
            .ReadInOrder(circuit.Needed("counts"), Name, document.WithShotsOf(circuit), BitOrder.Left)
            .Warned(UnusedFields.In(circuit, Keys, "counts"));
        var hasKeyForEachBit = keys.Length == counts.Width;
        if (hasKeyForEachBit && keys.All(IqmKeys.IsQiskits))
            return ByClassicalBit(counts, keys, document.Format);
        if (document.Format.Registers is not { } chosen || chosen.SequenceEqual(keys))
            return counts;

        Require.That(
            hasKeyForEachBit && keys.Distinct().Count() == keys.Length,
            "The counts do not show which bits each measurement key has. Leave registers out."
        );
        var bits = keys.Select((key, bit) => KeyValuePair.Create<string, int[]>(key, [bit]));
        return RegisterChoice.Select(counts, new(bits), document.Format);
    }
}
