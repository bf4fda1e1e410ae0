using SpamPipeline.Core.Devices;
using SpamPipeline.Service.Devices;

namespace SpamPipeline.Service.Backends;

/// <summary>Completes a device's definition through its backend, and checks it.</summary>
internal sealed class DeviceSetup(DeviceRegistry devices, BackendCatalog backends)
{
    /// <summary>Adds a device or replaces its definition. Its sweeps and calibrations stay.</summary>
    /// <returns>The device, with what changed and what may not have been meant.</returns>
    public async Task<RegisteredDevice> PutAsync(string name, RegisteredDevice definition)
    {
        var device = await CompleteAsync(name, definition with { Changes = null, Warnings = null });
        var replaced = await devices.FindAsync(name);
        var saved = await devices.SaveAsync(device);
        var warnings = DefinitionWarnings.Of(definition, saved, replaced).ToList();
        return saved with
        {
            Changes = replaced is null ? null : DeviceChange.Between(replaced, saved),
            Warnings = warnings.Count == 0 ? null : warnings,
        };
    }

    private async Task<RegisteredDevice> CompleteAsync(string name, RegisteredDevice device)
    {
        DeviceRegistry.CheckName(name);
        Require.That(
            device.Ibm is null || device.Backend == BackendNames.Ibm,
            "ibm settings need \"backend\":\"ibm\"."
        );
        device.Budget?.Check();
        device.Retention?.Check();
        device = await backends[device.Backend].ResolveAsync(WithPreset(device) with { Name = name });
        device.CheckLayout();
        device.Drift?.Check(device);
        device.CheckPrice();
        device.CheckSchedules();
        return device;
    }

    private static RegisteredDevice WithPreset(RegisteredDevice device)
    {
        if (device.Preset is not { } preset)
            return device;
        var layout = BuiltInDevices.Find(preset)
            ?? throw new InvalidInputException(
                $"There is no preset {Require.Quote(preset)}; "
                    + $"choose {BuiltInDevices.SevenQubitName} or {BuiltInDevices.HeavyHexName}."
            );
        Require.That(
            device is { QubitCount: 0, Couplings: [], TwoQubitGate: null, CouplingGates: null },
            "A preset sets qubitCount, couplings and twoQubitGate; leave them out."
        );
        var presetNoise = device.Backend == BackendNames.Simulator ? layout.Simulator : null;
        return device.On(
            layout with
            {
                BrokenQubits = device.BrokenQubits,
                UncalibratedQubits = device.UncalibratedQubits,
                BrokenCouplings = device.BrokenCouplings,
                ReadoutErrors = device.ReadoutErrors,
                CouplingErrors = device.CouplingErrors,
                RepetitionDelay = device.RepetitionDelay,
                Durations = device.Durations,
                MidCircuitMeasure = device.MidCircuitMeasure,
                Simulator = device.Simulator ?? presetNoise,
            }
        );
    }
}
