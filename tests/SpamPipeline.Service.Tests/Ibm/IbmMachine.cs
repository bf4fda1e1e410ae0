using System.Text.Json;
using System.Text.Json.Nodes;

namespace SpamPipeline.Service.Tests;

/// <summary>The two files in which IBM describes a machine.</summary>
internal sealed record IbmMachine(JsonNode Configuration, JsonNode Properties)
{
    public const int QubitCount = 6;

    private const string Reported = "2026-02-27T06:00:00Z";
    private const double BrokenGateError = 1;

    private static readonly string[] OneQubitGates = ["rz", "sx", "x"];

    /// <summary>A ring of qubits 1 to 4, with qubits 0 and 5 hanging from it. An ecr works only as listed.</summary>
    private static readonly (int Control, int Target)[] Couplers = [(1, 0), (1, 2), (3, 2), (3, 4), (4, 1), (4, 5)];

    /// <summary>The first leaves a way round. The second cuts qubit 5 off.</summary>
    private static readonly (int Control, int Target)[] BrokenCouplers = [(3, 2), (4, 5)];

    /// <summary>A real machine, from the reference data.</summary>
    public static IbmMachine Real(string name) =>
        new(Needs.Json($"ibm-devices/conf_{name}.json"), Needs.Json($"ibm-devices/props_{name}.json"));

    /// <summary>A small invented machine whose two-qubit gate is cx, cz or ecr.</summary>
    public static IbmMachine Invented(string gate)
    {
        var qubits = Enumerable.Range(0, QubitCount).ToList();
        var configuration = new
        {
            n_qubits = QubitCount,
            basis_gates = OneQubitGates.Append(gate),
            coupling_map = Couplers.SelectMany(coupler => Directions(gate, coupler)),
            default_rep_delay = 250,
        };
        var pulses = qubits.SelectMany(qubit => OneQubitGates.Select(name => Gate(name, [qubit], error: 0.0003)));
        var properties = new
        {
            last_update_date = Reported,
            qubits = qubits.Select(Qubit),
            gates = pulses.Concat(Couplers.SelectMany(coupler => TwoQubitGates(gate, coupler))),
        };
        return new(JsonSerializer.SerializeToNode(configuration)!, JsonSerializer.SerializeToNode(properties)!);
    }

    /// <summary>Reports a coupler as IBM does a broken one: still in the map, with an error of 1.</summary>
    public void Break(int first, int second)
    {
        foreach (var gate in Properties.Items("gates"))
        {
            var qubits = gate.Items("qubits").Select(qubit => (int)qubit).ToHashSet();
            if (qubits.SetEquals([first, second]))
                gate.Items("parameters").Single(value => value.Text("name") == "gate_error")["value"] = BrokenGateError;
        }
    }

    private static int[][] Directions(string gate, (int Control, int Target) coupler)
    {
        int[] forward = [coupler.Control, coupler.Target];
        int[] backward = [coupler.Target, coupler.Control];
        return gate == "ecr" ? [forward] : [forward, backward];
    }

    private static IEnumerable<object> TwoQubitGates(string gate, (int Control, int Target) coupler)
    {
        var error = BrokenCouplers.Contains(coupler) ? BrokenGateError : 0.008;
        return Directions(gate, coupler).Select(qubits => Gate(gate, qubits, error));
    }

    private static object[] Qubit(int qubit)
    {
        var spam0 = 0.021 + 0.002 * qubit;
        var spam1 = 0.043 + 0.001 * qubit;
        return
        [
            Value("T1", 140, "us"),
            Value("T2", 110, "us"),
            Value("readout_error", (spam0 + spam1) / 2),
            Value("prob_meas1_prep0", spam0),
            Value("prob_meas0_prep1", spam1),
        ];
    }

    private static object Gate(string gate, int[] qubits, double error) =>
        new
        {
            qubits,
            gate,
            parameters = new[] { Value("gate_error", error), Value("gate_length", 60, "ns") },
            name = gate + string.Join('_', qubits),
        };

    private static object Value(string name, double value, string unit = "") =>
        new
        {
            date = Reported,
            name,
            unit,
            value,
        };
}
