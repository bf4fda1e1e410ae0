using System.Text.Json;
using System.Text.Json.Serialization;
using SpamPipeline.Core.Calibrations.Results;
using SpamPipeline.Core.Devices;
using SpamPipeline.Core.Text;

namespace SpamPipeline.Core.Formats.Ibm;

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
        var gateValues = (properties.Gates ?? []).SelectMany(gate => gate.Parameters);
        var qubitValues = properties.Qubits.SelectMany(values => values);
        Require.NoNulls(qubitValues.Concat(gateValues), "A list of properties");
        return properties;
    }

    public IEnumerable<IbmGate> GatesNamed(string name, int qubits) =>
        (Gates ?? []).Where(gate => gate.Gate == name && gate.Qubits.Length == qubits);

    /// <summary>For each qubit with an x or sx gate listed, whether either's benchmark is stale or failed.</summary>
    public Dictionary<int, bool> UncalibratedByQubit() =>
        GatesNamed("x", qubits: 1)
            .Concat(GatesNamed("sx", qubits: 1))
            .GroupBy(gate => gate.Qubits[0])
            .ToDictionary(gates => gates.Key, gates => gates.Any(gate => gate.Broken));

    /// <summary>A coupler works if one kind of its gates does. Null if none is listed.</summary>
    public CouplerCalibration[]? Couplers()
    {
        static CouplerCalibration Of(IGrouping<Edge, IbmGate> gates)
        {
            var works = gates.GroupBy(gate => gate.Gate).Any(kind => !kind.Any(gate => gate.Broken));
            var status = works ? CouplerStatus.Ok : CouplerStatus.Broken;
            return new CouplerCalibration { Qubits = [gates.Key.Low, gates.Key.High], Status = status };
        }

        var gates = Enum.GetValues<TwoQubitGate>().SelectMany(kind => GatesNamed(Json.Name(kind), qubits: 2));
        var couplers = gates.Where(JoinsListedQubits).GroupBy(gate => Edge.Of(gate.Qubits)).Select(Of).ToArray();
        return couplers.Length == 0 ? null : couplers;
    }

    private bool JoinsListedQubits(IbmGate gate) =>
        gate.Qubits[0] != gate.Qubits[1] && gate.Qubits.All(qubit => qubit >= 0 && qubit < Qubits.Length);
}

internal sealed record IbmGate(string Gate, int[] Qubits, IbmValue[] Parameters)
{
    /// <summary>Not a measured error: IBM's sign of a stale or failed benchmark.</summary>
    public const double ErrorOfBroken = 1;

    public double? Error => Parameters.Find("gate_error")?.Value;

    /// <summary>IBM's error of its mid-circuit instruction as a result; null if its benchmark gave none.</summary>
    public static MidCircuitRead? ReportedRead(double? error, DateTimeOffset? measuredAt = null) =>
        error is >= 0 and < ErrorOfBroken
            ? new MidCircuitRead
            {
                Instruction = IbmConfiguration.MidCircuitMeasure,
                ReportedError = new Estimate(error.Value),
                MeasuredAt = measuredAt,
            }
            : null;

    /// <summary>IBM leaves a broken gate in the coupling map, with an error of 1.</summary>
    public bool Broken => !Parameters.Operational() || Error >= ErrorOfBroken;
}
