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
        var (simulator, random) = (
            new Simulator(SimulatedDrift.Apply(device, time, settings.Seed!.Value)),
            Seeds.Stream(settings.Seed.Value, "sweep")
        );
        GroupFit Fit(GroupContext group) =>
            ProtocolCatalog.Fit(
                group,
                [
                    .. ProtocolCatalog
                        .Circuits(group)
                        .Select(run => new Observation(
                            run.Setting,
                            run.Ideal,
                            simulator.Run(run.Circuit, run.Shots, random)
                        )),
                ]
            );
        return SweepAssembly.Of(
            device,
            settings,
            [
                .. SweepPlanner
                    .Plan(device, settings, null)
                    .Select(group => (group, Fit(group.Context(new NativeGates(device), settings)))),
            ],
            time
        );
    }
}
