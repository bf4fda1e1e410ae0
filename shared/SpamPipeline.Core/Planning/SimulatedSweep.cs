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

        var groups = SweepPlanner.Plan(device, settings, latest: null);
        var gates = new NativeGates(device);
        var byGroup = groups.Select(group => ProtocolCatalog.Circuits(group.Context(gates, settings))).ToList();
        var disturbed = simulator.NeedsNeighbors ? AsPacked(simulator, groups, byGroup) : [];

        Observation Observe(int group, int circuit)
        {
            var run = byGroup[group][circuit];
            var counts = disturbed.GetValueOrDefault((group, circuit), simulator).Run(run.Circuit, run.Shots, random);
            return run.Observed(counts);
        }

        IReadOnlyList<Observation> ObserveGroup(int group, GroupContext _) =>
            [.. Enumerable.Range(0, byGroup[group].Count).Select(circuit => Observe(group, circuit))];

        return SweepAssembly.Fit(device, settings, groups, ObserveGroup, time);
    }

    /// <summary>The simulator for each group's circuit, among those that a backend would run beside it.</summary>
    private static Dictionary<(int Group, int Circuit), Simulator> AsPacked(
        Simulator simulator,
        IReadOnlyList<PlannedGroup> groups,
        List<IReadOnlyList<GroupCircuit>> byGroup
    )
    {
        var byPart = new Dictionary<(int Group, int Circuit), Simulator>();
        foreach (var packed in Packing.Circuits(groups, group => byGroup[group]))
        {
            var during = simulator.During([.. packed.Parts.Select(part => byGroup[part.Group][part.Circuit].Circuit)]);
            foreach (var part in packed.Parts)
                byPart[(part.Group, part.Circuit)] = during;
        }

        return byPart;
    }
}
