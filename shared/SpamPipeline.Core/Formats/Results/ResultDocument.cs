using System.Text.Json;
using SpamPipeline.Core.Measurements;
using SpamPipeline.Core.Text;

namespace SpamPipeline.Core.Formats.Results;

/// <summary>Recognizes each provider's JSON by its shape, and finds the circuits in it.</summary>
internal sealed class ResultDocument(int? width, CountsFormat format)
{
    private readonly RegisterReader _registers = new(format);

    /// <summary>The physical qubits, if the document names them, as Braket's does.</summary>
    public static int[]? Qubits(JsonElement document) =>
        document.Field("measuredQubits") is { } qubits ? Json.Read<int[]>(qubits) : null;

    /// <summary>A way to read each circuit. The shapes are tried in order, since some share a field's name.</summary>
    public IEnumerable<Func<Counts>> Circuits(JsonElement value)
    {
        if (value.ValueKind == JsonValueKind.Array)
            return FromList(value);

        Require.That(
            value.ValueKind == JsonValueKind.Object,
            "counts must be an object such as {\"00\":480,\"11\":520}, a list of shots, or a provider's result."
        );
        if (CountsObject.Matches(value))
            return [() => CountsObject.Read(value, width, format)];

        return FromWrapper(value) ?? FromProvider(value) ?? FromNamedCounts(value) ?? FromShots(value);
    }

    /// <summary>The circuits of a whole job, as Qiskit's primitives and IBM's executor list them.</summary>
    private static JsonElement? JobCircuits(JsonElement value)
    {
        var isVersioned = value.Field("schema_version") is not null;
        return value.Field("pub_results") ?? (isVersioned ? value.Field("data") : null);
    }

    private static JsonElement? CirqRecords(JsonElement value)
    {
        var isCirq = value.Field("cirq_type") is not null;
        return value.Field("records") ?? (isCirq ? value.Field("measurements") : null);
    }

    /// <summary>A list of objects holds circuits; any other list holds one circuit's shots.</summary>
    private IEnumerable<Func<Counts>> FromList(JsonElement list)
    {
        if (list.First() is { ValueKind: JsonValueKind.Object })
            return list.EnumerateArray().SelectMany(Circuits);
        return [() => Join([ShotTable.FromList(list, width, format)])];
    }

    /// <summary>Looks inside the layers that a job's result puts around its circuits; null if this is none.</summary>
    private IEnumerable<Func<Counts>>? FromWrapper(JsonElement value)
    {
        if (value.Field("__value__") is { } pythonObject)
            return Circuits(pythonObject);
        if (JobCircuits(value) is { } circuits)
            return Circuits(circuits);
        if (value.Field("results") is { } results)
            return results.ValueKind == JsonValueKind.Array ? Circuits(results) : FromRegisters(results);
        if (value.Field("data") is not { ValueKind: JsonValueKind.Object } data)
            return null;
        if (data.Field("counts") is { } hexCounts)
            return [() => QiskitExperiment.Read(value.Field("header"), hexCounts, width, format)];
        return Circuits(data);
    }

    /// <summary>Qiskit's DataBin, Braket's task result or Cirq's result; null if this is none.</summary>
    private IEnumerable<Func<Counts>>? FromProvider(JsonElement value)
    {
        if (value.Field("fields") is { } dataBin)
        {
            var order = value.Field("field_names") is { } names ? Json.Read<string[]>(names) : null;
            return FromRegisters(dataBin, order);
        }

        if (value.Field("measuredQubits") is not null)
            return [() => ReadBraketTask(value).ReadFrom(new("braket", BitOrder.Left) { Labels = Qubits(value) })];
        if (CirqRecords(value) is { } records)
            return FromRegisters(records);
        return null;
    }

    /// <summary>
    /// Counts in a field of a known name, perhaps beside their shots; null if there is no such field.
    /// </summary>
    private IEnumerable<Func<Counts>>? FromNamedCounts(JsonElement value)
    {
        var withShots = format with { Shots = format.Shots ?? value.Whole<long>("shots") };
        if (value.Field("histogram") is { } ionq)
        {
            var decimalKeys = withShots with { Radix = Radix.Decimal };
            return [() => CountsObject.ReadInOrder(ionq, width, decimalKeys, BitOrder.Right)];
        }

        if ((value.Field("measurement_counts") ?? value.Field("measurementCounts")) is { } braket)
            return [() => CountsObject.ReadInOrder(braket, width, withShots, BitOrder.Left)];
        if (value.Field("counts") is not { } counts)
            return null;
        if (counts.ValueKind == JsonValueKind.Object)
            return [() => CountsObject.Read(counts, width, withShots)];
        return Circuits(counts);
    }

    private IEnumerable<Func<Counts>> FromShots(JsonElement value)
    {
        var isOneRegister = value.Field("num_bits") is not null || value.Field("samples") is not null;
        return isOneRegister ? ByParameterSet([_registers.Open(value, width)]) : FromRegisters(value);
    }

    /// <summary>Shots by register. Only a document that lists its registers in order says which holds bit 0.</summary>
    private IEnumerable<Func<Counts>> FromRegisters(JsonElement registers, string[]? order = null)
    {
        var names = order ?? [.. registers.EnumerateObject().Select(register => register.Name)];
        var chosen = RegisterChoice.Choose(names, ordered: order is not null, format);
        var registerWidth = chosen.Count == 1 ? width : null;
        return ByParameterSet([.. chosen.Select(name => _registers.Open(registers.Needed(name), registerWidth))]);
    }

    private Counts ReadBraketTask(JsonElement task)
    {
        if (task.Field("measurements") is { } rows && rows.First() is not null)
            return Join([ShotTable.FromList(rows, width, new CountsFormat { BitOrder = BitOrder.Left })]);

        var probabilities = task.Needed("measurementProbabilities");
        var shots = format.Shots ?? task.Field("taskMetadata")?.Whole<long>("shots");
        return CountsObject.ReadInOrder(probabilities, width, format with { Shots = shots }, BitOrder.Left);
    }

    private IEnumerable<Func<Counts>> ByParameterSet(IReadOnlyList<RegisterShots> registers)
    {
        var sets = registers[0].ParameterSets;
        Require.That(
            registers.All(register => register.ParameterSets == sets),
            "The document's registers differ in their number of parameter sets."
        );
        return Enumerable.Range(0, sets).Select(ReaderOf);

        Func<Counts> ReaderOf(int set) => () => Join([.. registers.Select(register => register.Decode(set))]);
    }

    private Counts Join(IReadOnlyList<ShotTable> registers) =>
        new(ShotTable.Count(registers), ReplyStyle(registers), format.Shots);

    private KeyStyle ReplyStyle(IReadOnlyList<ShotTable> registers)
    {
        if (registers is [{ Template: { } template }])
            return new KeyStyle(format.ReplyOrder(), template);
        return KeyStyle.ForRegisters(format.ReplyOrder(), registers.Select(register => register.Width));
    }
}
