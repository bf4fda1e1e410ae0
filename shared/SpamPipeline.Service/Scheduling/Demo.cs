using SpamPipeline.Core.Definitions;
using SpamPipeline.Core.Devices;
using SpamPipeline.Core.Devices.Noise;
using SpamPipeline.Core.Knowledge;
using SpamPipeline.Core.Planning;
using SpamPipeline.Core.Protocols;
using SpamPipeline.Service.Backends;
using SpamPipeline.Service.Calibrations;
using SpamPipeline.Service.Devices;
using SpamPipeline.Service.Drift;
using SpamPipeline.Service.Storage;
using SpamPipeline.Service.Sweeps;

namespace SpamPipeline.Service.Scheduling;

/// <summary>The seven-qubit simulated device, with a past and with a qubit that goes bad.</summary>
internal sealed class Demo(
    DeviceRegistry devices,
    DeviceSetup setup,
    CalibrationStore calibrations,
    CalibrationImports imports,
    DriftMonitor drift,
    SweepStarter starter,
    TimeProvider clock
)
{
    public const int DriftingQubit = 2;

    private const int Days = 14;
    private const long Shots = 65_536;
    private const double Wander = 0.1;
    private const double DriftFactor = 3;
    private const long DriftSweepSeed = 2;

    /// <summary>
    /// Adds the healthy device. If it is new, it also gets two weeks of simulated daily calibrations.
    /// </summary>
    public async Task<DeviceDefinition> PrepareAsync(string name)
    {
        var existing = await devices.FindAsync(name);
        Require.That(
            existing is null || IsDemo(existing),
            $"The store has a device of your own named {Require.Quote(name)}. Run the demo in another store."
        );
        var device = await setup.PutAsync(name, new DeviceDefinition { Preset = BuiltInDevices.SevenQubitName });
        if (await calibrations.FindAsync(name) is not null)
            return device;
        await ImportPastAsync(device);
        await drift.CheckAsync(name);
        return device;
    }

    /// <summary>Triples one qubit's readout errors, and starts the sweep that will notice.</summary>
    public async Task<Sweep> DriftAsync(DeviceDefinition device)
    {
        var change = new SimulatedChange
        {
            Qubits = [DriftingQubit],
            At = clock.GetUtcNow(),
            Factor = DriftFactor,
        };
        await setup.PutAsync(device.Name, WithDrift(device, new SimulatedDrift { Changes = [change] }));
        return await starter.StartAsync(device.Name, new SweepSettings { Seed = DriftSweepSeed, Shots = Shots });
    }

    private static DeviceDefinition WithDrift(DeviceDefinition device, SimulatedDrift simulated) =>
        device with
        {
            Simulator = device.Simulator! with { Drift = simulated },
        };

    private static bool IsDemo(DeviceDefinition device)
    {
        if (device.Simulator is null || device.Schedules is not null)
            return false;
        var steadyNoise = device.Simulator with { Drift = null };
        return Stored.Alike(steadyNoise, BuiltInDevices.SevenQubit().Simulator);
    }

    private async Task ImportPastAsync(DeviceDefinition device)
    {
        var wandering = WithDrift(device, new SimulatedDrift { Wander = Wander });
        for (var daysAgo = Days; daysAgo > 0; daysAgo--)
        {
            var settings = new SweepSettings { Seed = daysAgo, Shots = Shots };
            var calibration = SimulatedSweep.Run(wandering, settings, clock.GetUtcNow().AddDays(-daysAgo));
            await imports.ImportAsync(device.Name, SimulatedValues.WithSource(calibration, device.SweepSource));
        }
    }
}
