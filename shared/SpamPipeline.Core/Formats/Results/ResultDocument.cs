using System.Runtime.InteropServices;
using System.Text;
using System.Text.Json;
using SpamPipeline.Core.Measurements;
using SpamPipeline.Core.Text;

namespace SpamPipeline.Core.Formats.Results;

/// <summary>Recognizes each provider's JSON by its shape, and finds the circuits in it.</summary>
internal sealed class ResultDocument(int? width, CountsFormat format)
{
    private readonly PackedShots _packed = new();

    /// <summary>The physical qubits, if the document names them, as Braket's does.</summary>
    public static int[]? Qubits(JsonElement document) =>
        document.Field("measuredQubits") is { } qubits ? Json.Read<int[]>(qubits) : null;

    public IEnumerable<Func<Counts>> Circuits(JsonElement value)
    {
        if (value.ValueKind == JsonValueKind.Array)
        {
            return value.GetArrayLength() > 0 && value[0].ValueKind == JsonValueKind.Object
                ? value.EnumerateArray().SelectMany(Circuits)
                : [() => Join([ShotTable.FromList(value, width, format)])];
        }

        Require.That(
            value.ValueKind == JsonValueKind.Object,
            "counts must be an object such as {\"00\":480,\"11\":520}, a list of shots, or a provider's result."
        );
        if (
            value
                .EnumerateObject()
                .All(entry => entry.Value.ValueKind is not (JsonValueKind.Object or JsonValueKind.Array))
        )
        {
            return [() => Keyed(value, width, format)];
        }

        if (value.Field("__value__") is { } typed)
            return Circuits(typed);
        if (
            (value.Field("pub_results") ?? (value.Field("schema_version") is null ? null : value.Field("data"))) is
            { } circuits
        )
        {
            return Circuits(circuits);
        }

        if (value.Field("results") is { } results)
            return results.ValueKind == JsonValueKind.Array ? Circuits(results) : Registers(results, declared: null);
        if (value.Field("data") is { ValueKind: JsonValueKind.Object } data)
            return data.Field("counts") is { } legacy ? [() => Legacy(value, legacy)] : Circuits(data);
        if (value.Field("fields") is { } fields)
            return Registers(fields, value.Field("field_names") is { } names ? Json.Read<string[]>(names) : null);
        if (value.Field("measuredQubits") is not null)
            return [() => Braket(value)];
        if (
            (value.Field("records") ?? (value.Field("cirq_type") is null ? null : value.Field("measurements"))) is
            { } records
        )
        {
            return Registers(records, declared: null);
        }

        var own = format with { Shots = format.Shots ?? value.Whole<long>("shots") };
        if (value.Field("histogram") is { } ionq)
            return [() => Fixed(ionq, width, own with { Radix = Radix.Decimal }, BitOrder.Right)];
        if ((value.Field("measurement_counts") ?? value.Field("measurementCounts")) is { } braket)
            return [() => Fixed(braket, width, own, BitOrder.Left)];
        if (value.Field("counts") is { } wrapped)
            return wrapped.ValueKind == JsonValueKind.Object ? [() => Keyed(wrapped, width, own)] : Circuits(wrapped);
        return value.Field("num_bits") is not null || value.Field("samples") is not null
            ? ByParameterSet([Register(value, width)])
            : Registers(value, declared: null);
    }

    private static Counts Keyed(JsonElement counts, int? bits, CountsFormat own)
    {
        var keys = new KeyedCounts(bits, own);
        var buffer = new char[2 * Limits.DeviceQubits];
        foreach (var entry in counts.EnumerateObject())
        {
            Require.That(
                entry.Value.ValueKind == JsonValueKind.Number,
                $"The count of {Require.Quote(entry.Name)} is not a number."
            );
            var raw = JsonMarshal.GetRawUtf8PropertyName(entry);
            keys.Add(
                raw.Length > buffer.Length || raw.Contains((byte)'\\')
                    ? entry.Name
                    : buffer.AsSpan(0, Encoding.UTF8.GetChars(raw, buffer)),
                entry.Value.GetDouble()
            );
        }

        return keys.ToCounts();
    }

    /// <summary>Keys in an order that the document fixes. The caller's order is for the reply alone.</summary>
    private Counts Fixed(JsonElement counts, int? bits, CountsFormat own, BitOrder order) =>
        Keyed(counts, bits, own with { BitOrder = order }).Written(Style());

    private KeyStyle Style(IEnumerable<int>? registerWidths = null) =>
        KeyStyle.ForRegisters(format.BitOrder ?? BitOrder.Right, registerWidths ?? []);

    /// <summary>An experiment of Qiskit's Result: hex keys over all its registers.</summary>
    private Counts Legacy(JsonElement experiment, JsonElement keys)
    {
        var header = experiment.Field("header");
        var counts = Fixed(keys, header?.Whole<int>("memory_slots") ?? width, format, BitOrder.Right);
        var (spans, next) = (new Dictionary<string, int[]>(), 0);
        foreach (var register in header?.Field("creg_sizes")?.EnumerateArray().ToList() ?? [])
        {
            var size = register.GetArrayLength() == 2 ? Json.Read<int>(register[1]) : -1;
            Require.That(
                size >= 0 && size <= counts.Width - next,
                "The result's creg_sizes do not fit its memory_slots."
            );
            var name = register[0].GetString() ?? "";
            Require.That(
                spans.TryAdd(name, [.. Enumerable.Range(next, size)]),
                $"The register {Require.Quote(name)} appears twice in creg_sizes."
            );
            next += size;
        }

        if (format.Registers is null && next != counts.Width)
            return counts;
        var chosen = Choose([.. spans.Keys], ordered: true).Select(name => spans[name]).ToList();
        return counts.Marginal([.. chosen.SelectMany(bits => bits)]).Written(Style(chosen.Select(bits => bits.Length)));
    }

    private Counts Braket(JsonElement result) =>
        result.Field("measurements") is { ValueKind: JsonValueKind.Array } rows && rows.GetArrayLength() > 0
            ? Join([ShotTable.FromList(rows, width, new CountsFormat { BitOrder = BitOrder.Left })])
            : Fixed(
                result.Needed("measurementProbabilities"),
                width,
                format with
                {
                    Shots = format.Shots ?? result.Field("taskMetadata")?.Whole<long>("shots"),
                },
                BitOrder.Left
            );

    /// <summary>Shots by register. Only a document that lists its registers in order says which holds bit 0.</summary>
    private IEnumerable<Func<Counts>> Registers(JsonElement registers, string[]? declared)
    {
        var names = Choose(
            declared ?? [.. registers.EnumerateObject().Select(register => register.Name)],
            ordered: declared is not null
        );
        return ByParameterSet([
            .. names.Select(name => Register(registers.Needed(name), names.Count == 1 ? width : null)),
        ]);
    }

    private IReadOnlyList<string> Choose(string[] names, bool ordered)
    {
        Require.That(
            names.Length <= Limits.DeviceQubits,
            $"The document has more than {Limits.DeviceQubits:N0} registers, the limit."
        );
        Require.NoNulls(names, "field_names");
        Require.NoNulls(format.Registers, "registers");
        var known = Require.List(names.Select(Require.Quote));
        Require.That(
            ordered || names.Length <= 1 || format.Registers is not null,
            $"The document has the registers {known} and does not give their order. Name those to use in registers, the one with bit 0 first."
        );
        var chosen = format.Registers ?? names;
        Require.That(
            chosen.Count > 0 && chosen.Intersect(names).Count() == chosen.Count,
            $"registers must name some of the document's, each once. It has: {known}."
        );
        return chosen;
    }

    /// <summary>A register's shots for each parameter set, decoded when first needed.</summary>
    private IReadOnlyList<Func<ShotTable>> Register(JsonElement register, int? bits)
    {
        register = register.Field("__value__") ?? register;
        if (register.ValueKind == JsonValueKind.Array)
            return [() => ShotTable.FromList(register, bits, format)];
        if (register.Field("samples") is { } samples)
        {
            return
            [
                .. SampleSets(samples)
                    .Select(set =>
                        (Func<ShotTable>)(
                            () => ShotTable.FromList(set, register.Whole<int>("num_bits") ?? bits, new CountsFormat())
                        )
                    ),
            ];
        }

        return register.Field("array") is not null ? _packed.BitArray(register)
            : register.Field("packed_digits") is not null ? PackedShots.Cirq(register)
            : register.Field("dtype") is not null ? _packed.Tensor(register)
            : throw new InvalidInputException(
                "The document is no known form of counts. Give an object such as {\"00\":480,\"11\":520}."
            );
    }

    private static IEnumerable<JsonElement> SampleSets(JsonElement samples) =>
        samples.GetArrayLength() > 0
        && samples[0].ValueKind == JsonValueKind.Array
        && samples[0].GetArrayLength() > 0
        && samples[0][0].ValueKind != JsonValueKind.Number
            ? samples.EnumerateArray().SelectMany(SampleSets)
            : [samples];

    private IEnumerable<Func<Counts>> ByParameterSet(IReadOnlyList<IReadOnlyList<Func<ShotTable>>> registers)
    {
        Require.That(
            registers.All(register => register.Count == registers[0].Count),
            "The document's registers differ in their number of parameter sets."
        );
        return Enumerable
            .Range(0, registers[0].Count)
            .Select(set => (Func<Counts>)(() => Join([.. registers.Select(register => register[set]())])));
    }

    private Counts Join(IReadOnlyList<ShotTable> registers) =>
        new(
            ShotTable.Count(registers),
            registers is [{ Template: { } template }]
                ? Style() with
                {
                    Template = template,
                }
                : Style(registers.Select(register => register.Width)),
            format.Shots
        );
}
