using System.Text.Json;
using System.Text.Json.Serialization;

namespace SpamPipeline.Core.Circuits;

/// <summary>
/// Native gates, then a measurement of qubit <c>Measured[k]</c> into bit k. A qubit may be measured into several
/// bits, the earliest first. It is stored as OpenQASM.
/// </summary>
[JsonConverter(typeof(Converter))]
internal sealed record Circuit(IReadOnlyList<Operation> Operations, IReadOnlyList<int> Measured)
{
    /// <summary>The qubits that get an X halfway through their reads.</summary>
    public IReadOnlyList<int> Flipped { get; init; } = [];

    /// <summary>The device's own instruction that makes every read; null for the plain one.</summary>
    public string? ReadWith { get; init; }

    /// <summary>Runs circuits on disjoint qubits side by side. Their bits follow one another.</summary>
    public static Circuit Beside(IReadOnlyList<Circuit> circuits) =>
        new(
            [.. circuits.SelectMany(circuit => circuit.Operations)],
            [.. circuits.SelectMany(circuit => circuit.Measured)]
        )
        {
            Flipped = [.. circuits.SelectMany(circuit => circuit.Flipped)],
            ReadWith = circuits.Select(circuit => circuit.ReadWith).Distinct().SingleOrDefault(),
        };

    /// <summary>Of a flipped qubit's reads, how many come before its X.</summary>
    public static int ReadsBeforeFlip(int reads) => (reads + 1) / 2;

    /// <summary>The bits that are read straight after an X on their qubit.</summary>
    public HashSet<int> BitsAfterFlips()
    {
        var bitsOf = Measured.Index().ToLookup(bit => bit.Item, bit => bit.Index);
        return [.. Flipped.SelectMany(qubit => bitsOf[qubit].Skip(ReadsBeforeFlip(bitsOf[qubit].Count())).Take(1))];
    }

    private sealed class Converter : JsonConverter<Circuit>
    {
        public override Circuit Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
            OpenQasm.Read(reader.GetString()!);

        public override void Write(Utf8JsonWriter writer, Circuit value, JsonSerializerOptions options) =>
            writer.WriteStringValue(OpenQasm.Write(value));
    }
}
