using SpamPipeline.Core.Definitions;
using SpamPipeline.Core.Devices;
using SpamPipeline.Core.Devices.Noise;
using SpamPipeline.Core.Numerics;
using SpamPipeline.Core.Simulation;

namespace SpamPipeline.Service.Backends;

/// <summary>
/// Runs jobs on the embedded simulator. The sweep's seed fixes the counts, so running one again changes nothing.
/// </summary>
internal sealed class SimulatorBackend(TimeProvider clock) : IBackend
{
    public string Name => BackendNames.Simulator;

    public Task<DeviceDefinition> ResolveAsync(DeviceDefinition device) =>
        Task.FromResult(device with { Simulator = device.Simulator ?? BuiltInDevices.TypicalNoise });

    public async Task<JobProgress> PollAsync(Job job, string id)
    {
        var seed = job.Plan.Settings.Seed!.Value;
        var simulator = new Simulator(SimulatedDrift.Apply(job.Plan.Device, job.Plan.PlannedAt, seed));
        var circuits = await job.LoadCircuits();
        var results = circuits.Select(circuit => Run(simulator, circuit, seed));
        return new JobProgress.Done(results, clock.GetUtcNow());
    }

    private static CircuitResult Run(Simulator simulator, JobCircuit circuit, long seed)
    {
        var random = Seeds.Stream(seed, circuit.Id);
        var disturbed = simulator.During(circuit.Parts);
        var counts = circuit.Parts.Select(part => disturbed.Run(part, circuit.Shots, random));
        return new CircuitResult(circuit.Id, [.. counts]);
    }
}
