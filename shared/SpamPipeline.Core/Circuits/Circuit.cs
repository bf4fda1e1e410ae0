using System.Text.Json;
using System.Text.Json.Serialization;

namespace SpamPipeline.Core.Circuits;

internal enum Gate : byte
{
    Rz,
    Sx,
    X,
    Cx,
    Cz,
    Ecr,
    Barrier,
}

/// <summary>A native instruction on physical qubits. <paramref name="Second"/> is -1 when there is only one.</summary>
internal readonly record struct Operation(Gate Gate, int First, int Second = -1, double Angle = 0)
{
    public bool Entangles => Gate is Gate.Cx or Gate.Cz or Gate.Ecr;

    public static Gate GateFor(TwoQubitGate gate) =>
        gate switch
        {
            TwoQubitGate.Cx => Gate.Cx,
            TwoQubitGate.Cz => Gate.Cz,
            _ => Gate.Ecr,
        };
}

/// <summary>Native gates, then a measurement of qubit <c>Measured[k]</c> into bit k. It is stored as OpenQASM.</summary>
[JsonConverter(typeof(Converter))]
internal sealed record Circuit(IReadOnlyList<Operation> Operations, IReadOnlyList<int> Measured)
{
    /// <summary>Runs circuits on disjoint qubits side by side. Their bits follow one another.</summary>
    public static Circuit Beside(IReadOnlyList<Circuit> circuits) =>
        new(
            [.. circuits.SelectMany(circuit => circuit.Operations)],
            [.. circuits.SelectMany(circuit => circuit.Measured)]
        );

    private sealed class Converter : JsonConverter<Circuit>
    {
        public override Circuit Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
            OpenQasm.Read(reader.GetString()!);

        public override void Write(Utf8JsonWriter writer, Circuit value, JsonSerializerOptions options) =>
            writer.WriteStringValue(OpenQasm.Write(value));
    }
}
