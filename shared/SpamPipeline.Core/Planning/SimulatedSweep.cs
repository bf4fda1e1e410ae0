using SpamPipeline.Core.Circuits;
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
        var gates = new NativeGates(device);

        Observation Observe(GroupCircuit run) =>
            new(run.Setting, run.Ideal, simulator.Run(run.Circuit, run.Shots, random));

        var fits = new List<(PlannedGroup Group, GroupFit Fit)>();
        foreach (var group in SweepPlanner.Plan(device, settings, latest: null))
        {
            var context = group.Context(gates, settings);
            var observations = ProtocolCatalog.Circuits(context).Select(Observe);
            fits.Add((group, ProtocolCatalog.Fit(context, [.. observations])));
        }

        return SweepAssembly.Of(device, settings, fits, time);
    }
}
