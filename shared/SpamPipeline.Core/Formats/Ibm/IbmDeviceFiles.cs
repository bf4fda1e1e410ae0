using System.Text.Json;
using System.Text.Json.Serialization;
using SpamPipeline.Core.Calibrations;
using SpamPipeline.Core.Text;

namespace SpamPipeline.Core.Formats.Ibm;

/// <summary>IBM's description of a machine's layout.</summary>
internal sealed record IbmConfiguration(
    [property: JsonPropertyName("n_qubits")] int QubitCount,
    [property: JsonPropertyName("basis_gates")] string[] BasisGates,
    [property: JsonPropertyName("coupling_map")] int[][]? CouplingMap = null,
    [property: JsonPropertyName("default_rep_delay")] double? RepetitionDelay = null
)
{
    public static bool Matches(JsonElement file) => file.Field("basis_gates") is not null;

    public TwoQubitGate Gate() =>
        BasisGates.Contains("cz") ? TwoQubitGate.Cz
        : BasisGates.Contains("ecr") ? TwoQubitGate.Ecr
        : BasisGates.Contains("cx") ? TwoQubitGate.Cx
        : throw new InvalidInputException($"basis_gates ({Require.List(BasisGates)}) has none of cx, cz and ecr.");
}

/// <summary>IBM's latest measurements of a machine.</summary>
internal sealed record IbmProperties(
    [property: JsonPropertyName("last_update_date")] DateTimeOffset UpdatedAt,
    IbmValue[][] Qubits,
    IbmGate[]? Gates = null
)
{
    public static bool Matches(JsonElement file) => file.Field("last_update_date") is not null;

    public static IbmProperties Read(JsonElement file)
    {
        var properties = Json.ReadForeign<IbmProperties>(file);
        Require.NoNulls(properties.Qubits, "qubits");
        Require.NoNulls(properties.Gates, "gates");
        Require.NoNulls(
            properties
                .Qubits.Concat((properties.Gates ?? []).Select(gate => gate.Parameters))
                .SelectMany(values => values),
            "A list of properties"
        );
        return properties;
    }

    public IEnumerable<IbmGate> GatesNamed(string name, int qubits) =>
        (Gates ?? []).Where(gate => gate.Gate == name && gate.Qubits.Length == qubits);
}

internal sealed record IbmGate(string Gate, int[] Qubits, IbmValue[] Parameters)
{
    public double? Error => Parameters.Find("gate_error")?.Value;

    /// <summary>IBM leaves a broken gate in the coupling map, with an error of 1.</summary>
    public bool Broken => !Parameters.Operational() || Error >= 1;
}

internal sealed record IbmValue(string Name, double? Value = null, string? Unit = null, DateTimeOffset? Date = null)
{
    public double? Microseconds =>
        Value
        * Unit switch
        {
            "ns" => 1e-3,
            null or "" or "us" or "µs" or "μs" => 1,
            "ms" => 1e3,
            "s" => 1e6,
            _ => throw new InvalidInputException($"{Name} has the unit {Require.Quote(Unit)}; write ns, us, ms or s."),
        };
}

internal static class IbmValues
{
    public static IbmValue? Find(this IbmValue[] values, string name)
    {
        var found = Array.Find(values, value => value.Name == name);
        Require.That(
            values.All(value => value.Name != name || value == found),
            $"A qubit or gate has two different entries for {name}; keep one."
        );
        return found;
    }

    public static bool Operational(this IbmValue[] values) => values.Find("operational")?.Value != 0;

    /// <summary>A qubit's combined errors. Older records give only their mean.</summary>
    public static ReadoutMatrix? Spam(this IbmValue[] values) =>
        (
            values.Find("prob_meas1_prep0")?.Value,
            values.Find("prob_meas0_prep1")?.Value,
            values.Find("readout_error")?.Value
        ) switch
        {
            ({ } error0, { } error1, _) => new ReadoutMatrix(error0, error1),
            (_, _, { } mean) => new ReadoutMatrix(mean, mean),
            _ => null,
        };
}
