using System.Globalization;
using System.Text;
using System.Text.Json;
using System.Text.Json.Serialization;
using SpamPipeline.Core.Measurements;
using SpamPipeline.Core.Text;

namespace SpamPipeline.Core.Requests;

/// <summary>A request's qubits: a list or M3's mapping from bits to qubits, or one of those for each circuit.</summary>
[JsonConverter(typeof(RequestQubitsConverter))]
internal sealed class RequestQubits
{
    /// <summary>Of its lists, that of a batch's circuits can be the longest.</summary>
    public const int MostEntries = Limits.BatchCircuits;

    private const string Forms =
        "write qubits as [3,5], with null for a bit to skip; as {\"0\":3,\"1\":5}, from bits to qubits; "
        + "or as a list of those, one for each circuit.";

    private readonly IReadOnlyList<QubitMap> _maps;
    private readonly bool _isByCircuit;

    private RequestQubits(IReadOnlyList<QubitMap> maps, bool isByCircuit)
    {
        _maps = maps;
        _isByCircuit = isByCircuit;
    }

    /// <summary>The circuits' width, if they all have the same.</summary>
    public int? CommonWidth => _maps.All(map => map.Width == _maps[0].Width) ? _maps[0].Width : null;

    public static RequestQubits Of(QubitMap map) => new([map], isByCircuit: false);

    /// <summary>Reads a flag: "3,5", "0-6", "_,_,3" or any of the forms in JSON or Python.</summary>
    public static RequestQubits Parse(string text)
    {
        var holdsMappingsOrLists = text.Contains('{') || text.Count('[') > 1;
        if (!holdsMappingsOrLists)
            return Of(Checked(QubitList.ParseWithGaps(text)));
        return Require.Within("qubits", () => Json.Read<RequestQubits>(Encoding.UTF8.GetBytes(text)));
    }

    /// <exception cref="JsonException">The value has none of the forms.</exception>
    public static RequestQubits Read(JsonElement value)
    {
        if (value.ValueKind == JsonValueKind.String)
            return Parse(value.GetString()!);
        if (value.First() is not { ValueKind: JsonValueKind.Array or JsonValueKind.Object })
            return Of(ReadMap(value));
        if (value.GetArrayLength() > Limits.BatchCircuits)
            throw new JsonException($"it lists more than {Limits.BatchCircuits} circuits, the limit.");
        return new RequestQubits([.. value.EnumerateArray().Select(ReadMap)], isByCircuit: true);
    }

    /// <summary>Those of the only circuit, or of the one that is chosen from a document.</summary>
    public QubitMap OfOne(int? chosen)
    {
        if (_maps is [var only])
            return only;
        Require.That(
            chosen >= 0 && chosen < _maps.Count,
            $"qubits lists the qubits of {_maps.Count} circuits. Give only this circuit's."
        );
        return _maps[chosen.Value];
    }

    /// <summary>Those of each of a batch's circuits.</summary>
    public IReadOnlyList<QubitMap> OfEach(int circuits)
    {
        if (!_isByCircuit)
            return [.. Enumerable.Repeat(_maps[0], circuits)];
        Require.That(
            _maps.Count == circuits,
            $"qubits lists the qubits of {_maps.Count} circuits, but there are {circuits}. "
                + $"Give one list for each, or a plain list for all."
        );
        return _maps;
    }

    private static QubitMap ReadMap(JsonElement value) =>
        value.ValueKind switch
        {
            JsonValueKind.Array => Checked([.. value.EnumerateArray().Select(ReadQubit)]),
            JsonValueKind.Object => Checked(ReadMapping(value), isOpenEnded: true),
            _ => throw new JsonException(Forms),
        };

    private static int?[] ReadMapping(JsonElement mapping)
    {
        var byBit = new Dictionary<int, int?>();
        foreach (var entry in mapping.EnumerateObject())
        {
            var isNumber = int.TryParse(entry.Name, NumberStyles.None, CultureInfo.InvariantCulture, out var bit);
            if (!isNumber || bit >= Limits.DeviceQubits)
                throw new JsonException($"{Require.Quote(entry.Name)} is no classical bit; {Forms}");
            if (!byBit.TryAdd(bit, ReadQubit(entry.Value)))
                throw new JsonException($"it names bit {bit} twice; name each once.");
        }

        var width = byBit.Count == 0 ? 0 : byBit.Keys.Max() + 1;
        return [.. Enumerable.Range(0, width).Select(bit => byBit.GetValueOrDefault(bit))];
    }

    /// <summary>Python may write a whole number as 5.0.</summary>
    private static int? ReadQubit(JsonElement value)
    {
        if (value.ValueKind == JsonValueKind.Null)
            return null;
        if (value.ValueKind == JsonValueKind.Number && value.TryGetDecimal(out var number) && IsInt(number))
            return (int)number;
        throw new JsonException($"a qubit must be a whole number, without quotation marks; {Forms}");
    }

    private static bool IsInt(decimal number) => decimal.IsInteger(number) && Math.Abs(number) <= int.MaxValue;

    private static QubitMap Checked(int?[] byBit, bool isOpenEnded = false)
    {
        Require.That(byBit.Length > 0, "qubits is empty; list the qubit measured into each bit.");
        Require.That(byBit.Any(qubit => qubit is not null), "qubits skips every bit; give the qubit of at least one.");
        return new QubitMap(byBit) { IsOpenEnded = isOpenEnded };
    }
}

internal sealed class RequestQubitsConverter : JsonConverter<RequestQubits>
{
    public override RequestQubits Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
        RequestQubits.Read(JsonElement.ParseValue(ref reader));

    public override void Write(Utf8JsonWriter writer, RequestQubits value, JsonSerializerOptions options) =>
        throw new NotSupportedException("Requests are only read.");
}
