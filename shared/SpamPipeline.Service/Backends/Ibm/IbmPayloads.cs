using System.Text.Json;
using SpamPipeline.Core.Definitions;
using SpamPipeline.Core.Text;

namespace SpamPipeline.Service.Backends.Ibm;

/// <summary>A job's request and its results, whichever program runs it.</summary>
internal static class IbmPayloads
{
    private const double MicrosecondsPerSecond = 1e6;

    public static async Task<byte[]> RequestAsync(Job job)
    {
        var device = job.Plan.Device;
        var program = device.Ibm!.Program ?? IbmProgram.Sampler;
        var circuits = await job.LoadCircuits();
        var delaySeconds = device.RepetitionDelay / MicrosecondsPerSecond;
        var parameters =
            program == IbmProgram.Executor
                ? ExecutorProgram.Parameters(circuits, delaySeconds)
                : SamplerProgram.Parameters(circuits, delaySeconds);
        return Json.Write(
            new
            {
                program_id = Json.Name(program),
                backend = device.Ibm.Backend,
                tags = new[] { job.Tag },
                cost = CostCap.Of(job),
                @params = parameters,
            }
        );
    }

    /// <summary>Reads either program's result, plain or Qiskit-encoded, one circuit at a time.</summary>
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
}
