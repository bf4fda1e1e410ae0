using SpamPipeline.Core.Circuits;
using SpamPipeline.Core.Planning;

namespace SpamPipeline.Service.Backends.Ibm;

/// <summary>What IBM's sampler program takes, in version 2.</summary>
internal static class SamplerProgram
{
    /// <summary>A job takes ten million executions, and differing shots within one are deprecated.</summary>
    public static JobLimits Limits { get; } = new(JobLimits.MostExecutionsAtIbm, EqualShots: true);

    /// <summary>
    /// IBM's own twirling stays off: the circuits carry theirs, and measurement twirling would average the two readout
    /// errors.
    /// </summary>
    public static object Parameters(IEnumerable<JobCircuit> circuits, double? delaySeconds) =>
        new
        {
            version = 2,
            support_qiskit = false,
            pubs = circuits.Select(Pub),
            options = new
            {
                execution = new { init_qubits = true, rep_delay = delaySeconds },
                twirling = new { enable_gates = false, enable_measure = false },
            },
        };

    /// <summary>
    /// IBM's "primitive unified bloc": a circuit, its parameters' values (it has none), and its shots.
    /// </summary>
    private static object?[] Pub(JobCircuit circuit) =>
        [OpenQasm.Write(Circuit.Beside(circuit.Parts)), null, circuit.Shots];
}
