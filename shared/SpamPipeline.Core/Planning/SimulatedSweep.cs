using SpamPipeline.Core.Devices;
using SpamPipeline.Core.Devices.Noise;
using SpamPipeline.Core.Numerics;
using SpamPipeline.Core.Protocols;
using SpamPipeline.Core.Simulation;

namespace SpamPipeline.Core.Planning;

/// <summary>Plans, simulates, fits and assembles a whole sweep at once, with no store.</summary>
internal static class SimulatedSweep
{
    public static Calibration Run(Device device, SweepSettings settings, DateTimeOffset time = default)
    {
        var seed = settings.Seed!.Value;
        var simulator = new Simulator(SimulatedDrift.Apply(device, time, seed));
        var random = Seeds.Stream(seed, "sweep");

        Observation Observe(GroupCircuit run) =>
            new(run.Setting, run.Ideal, simulator.Run(run.Circuit, run.Shots, random));

        IReadOnlyList<Observation> ObserveGroup(int _, GroupContext group) =>
            [.. ProtocolCatalog.Circuits(group).Select(Observe)];

        var groups = SweepPlanner.Plan(device, settings, latest: null);
        return SweepAssembly.Fit(device, settings, groups, ObserveGroup, time);
    }
}
