using System.Text.Json;
using SpamPipeline.Core.Circuits;
using SpamPipeline.Core.Planning;
using SpamPipeline.Core.Text;

namespace SpamPipeline.Service.Backends.Ibm;

/// <summary>The wire format of IBM's sampler program. Moving to the executor program changes this file alone.</summary>
internal static class SamplerProgram
{
    private const double MicrosecondsPerSecond = 1e6;

    /// <summary>A job takes ten million executions, and differing shots within one are deprecated.</summary>
    public static JobLimits Limits { get; } = new(Executions: 10_000_000, EqualShots: true);

    /// <summary>
    /// IBM's own twirling stays off: the circuits carry theirs, and measurement twirling would average the two readout
    /// errors.
    /// </summary>
    public static byte[] Request(
        string backend,
        string tag,
        int costCap,
        IEnumerable<JobCircuit> circuits,
        double? delayMicroseconds
    ) =>
        Json.Write(
            new
            {
                program_id = "sampler",
                backend,
                tags = new[] { tag },
                cost = costCap,
                @params = new
                {
                    version = 2,
                    support_qiskit = false,
                    pubs = circuits.Select(Pub),
                    options = new
                    {
                        execution = new { init_qubits = true, rep_delay = delayMicroseconds / MicrosecondsPerSecond },
                        twirling = new { enable_gates = false, enable_measure = false },
                    },
                },
            }
        );

    /// <summary>Reads the plain or the Qiskit-encoded result, one circuit at a time.</summary>
    public static IEnumerable<CircuitResult> Results(JsonElement result, Job job)
    {
        var circuits = CountsReader.Open(result, width: null, new CountsFormat());
        Require.That(
            circuits.Count == job.Packed.Count,
            $"IBM returned {circuits.Count} results for {job.Packed.Count} circuits."
        );
        return job.Packed.Zip(circuits, (packed, read) =>
        {
            var counts = read();
            counts.CheckWidth(job.Plan.Width(packed));
            return new CircuitResult(packed.Id, [counts]);
        });
    }

    /// <summary>
    /// IBM's "primitive unified bloc": a circuit, its parameters' values (it has none), and its shots.
    /// </summary>
    private static object?[] Pub(JobCircuit circuit) =>
        [OpenQasm.Write(Circuit.Beside(circuit.Parts)), null, circuit.Shots];
}
