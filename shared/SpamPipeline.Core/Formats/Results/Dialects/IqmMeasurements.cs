using System.Text.Json;
using SpamPipeline.Core.Text;

namespace SpamPipeline.Core.Formats.Results.Dialects;

/// <summary>IQM's run result, or one circuit of it: for each measurement key, a row of bits for each shot.</summary>
internal sealed class IqmMeasurements() : Dialect("iqm", "IQM's measurements")
{
    public override bool ListsOnlyShots => true;

    public override bool Matches(JsonElement value, ResultDocument document) => IsRun(value) || HasQiskitKeys(value);

    public override IEnumerable<Func<Counts>> Circuits(JsonElement value, ResultDocument document)
    {
        if (!IsRun(value))
            return FromCircuit(value, document);
        return value
            .Needed("measurements")
            .EnumerateArray()
            .SelectMany(circuit => FromCircuit(circuit, document))
            .Warned(UnusedFields.In(value, "measurements", "metadata"));
    }

    private static bool HasRows(JsonElement circuit) =>
        circuit.IsObject() && !circuit.IsEmpty() && circuit.Fields().All(key => key.Value.First()?.IsList() == true);

    private static bool IsRun(JsonElement value) =>
        value.Has("status") && value.Field("measurements")?.First() is { } circuit && HasRows(circuit);

    private static bool HasQiskitKeys(JsonElement circuit) =>
        HasRows(circuit)
        && circuit.Fields().All(key => IqmKeys.IsQiskits(key.Name) && key.Value[0].GetArrayLength() == 1);

    /// <summary>The caller may name Qiskit's registers, or the keys themselves.</summary>
    private IEnumerable<Func<Counts>> FromCircuit(JsonElement circuit, ResultDocument document)
    {
        var reader = new RegisterReader(Name, document) { ListOrder = BitOrder.Left };
        string[] keys = [.. circuit.EnumerateObject().Select(key => key.Name)];
        var namesKeys = document.Format.Registers?.Intersect(keys).Any() == true;
        if (namesKeys || !HasQiskitKeys(circuit) || keys.Length > Limits.DeviceQubits)
            return reader.Circuits(circuit);
        var registers = IqmKeys.PositionsByRegister(keys);
        return reader
            .Circuits(circuit, keys)
            .Change(counts => RegisterChoice.Select(counts, registers, document.Format));
    }
}
