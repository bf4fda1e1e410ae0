using SpamPipeline.Core.Devices;
using SpamPipeline.Core.Devices.Noise;
using SpamPipeline.Core.Planning;
using SpamPipeline.Core.Protocols;
using SpamPipeline.Core.Text;
using SpamPipeline.Service.Backends;
using SpamPipeline.Service.Calibrations;
using SpamPipeline.Service.Devices;
using SpamPipeline.Service.Drift;
using SpamPipeline.Service.Sweeps;

namespace SpamPipeline.Service.Scheduling;

/// <summary>The seven-qubit simulated device, with a past and with a qubit that goes bad.</summary>
internal sealed class Demo(
    DeviceRegistry devices,
    DeviceSetup setup,
    CalibrationStore calibrations,
    DriftMonitor drift,
    SweepStarter starter,
    TimeProvider clock
)
{
    public const int DriftingQubit = 2;

    private const int Days = 14;

    /// <summary>Adds the healthy device. If it is new, it also gets two weeks of simulated daily calibrations.</summary>
    public async Task<RegisteredDevice> PrepareAsync(string name)
    {
        Require.That(
            await devices.FindAsync(name) is not { } existing || IsDemo(existing),
            $"The store has a device of your own named {Require.Quote(name)}. Run the demo in another store."
        );
        var device = await setup.PutAsync(name, new RegisteredDevice { Preset = BuiltInDevices.SevenQubitName });
        if (await calibrations.FindAsync(name) is not null)
            return device;
        var wandering = device with
        {
            Simulator = device.Simulator! with { Drift = new SimulatedDrift { Wander = 0.1 } },
        };
        for (var day = Days; day > 0; day--)
        {
            await calibrations.ImportAsync(
                name,
                SimulatedSweep.Run(
                    wandering,
                    new SweepSettings { Seed = day, Shots = 65_536 },
                    clock.GetUtcNow().AddDays(-day)
                )
            );
        }

        await drift.CheckAsync(name);
        return device;
    }

    /// <summary>Triples one qubit's readout errors, and starts the sweep that will notice.</summary>
    public async Task<Sweep> DriftAsync(RegisteredDevice device)
    {
        var change = new SimulatedChange
        {
            Qubits = [DriftingQubit],
            At = clock.GetUtcNow(),
            Factor = 3,
        };
        await setup.PutAsync(
            device.Name,
            device with
            {
                Simulator = device.Simulator! with { Drift = new SimulatedDrift { Changes = [change] } },
            }
        );
        return await starter.StartAsync(device.Name, new SweepSettings { Seed = 2, Shots = 65_536 });
    }

    private static bool IsDemo(RegisteredDevice device) =>
        device is { Simulator: { } noise, Schedules: null }
        && Json.Write(noise with { Drift = null })
            .AsSpan()
            .SequenceEqual(Json.Write(BuiltInDevices.SevenQubit().Simulator));
}
