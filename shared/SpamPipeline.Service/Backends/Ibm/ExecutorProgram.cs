using SpamPipeline.Core.Circuits;

namespace SpamPipeline.Service.Backends.Ibm;

/// <summary>What IBM's executor program takes, in schema v2.0. It adds no twirling to a plain circuit.</summary>
internal static class ExecutorProgram
{
    /// <summary>No bytes, compressed with zlib and written in base64.</summary>
    private const string EmptyTensor = "eJwDAAAAAAE=";

    private static readonly object ItemWithoutParameters = new
    {
        item_type = "circuit",
        shape = Array.Empty<int>(),
        chunk_size = "auto",
        circuit_arguments = new
        {
            data = EmptyTensor,
            shape = new[] { 0 },
            dtype = "f64",
        },
    };

    /// <summary>The circuits must have equal shots, since a job has one number for all.</summary>
    public static object Parameters(IReadOnlyList<JobCircuit> circuits, double? delaySeconds) =>
        new
        {
            schema_version = "v2.0",
            options = new { init_qubits = true, rep_delay = delaySeconds },
            quantum_program = new
            {
                shots = circuits.Select(circuit => circuit.Shots).Distinct().Single(),
                meas_level = "classified",
                circuits = new { data = circuits.Select(circuit => OpenQasm.Write(Circuit.Beside(circuit.Parts))) },
                items = Enumerable.Repeat(ItemWithoutParameters, circuits.Count),
            },
        };
}
