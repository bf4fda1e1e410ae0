using SpamPipeline.Core.Definitions;
using SpamPipeline.Service.Devices;

namespace SpamPipeline.Service.Backends;

/// <summary>Completes a device's definition through its backend, and checks it.</summary>
internal sealed class DeviceSetup(DeviceRegistry devices, BackendCatalog backends)
{
    /// <summary>Adds a device or replaces its definition. Its sweeps and calibrations stay.</summary>
    /// <returns>The device, with what changed and what may not have been meant.</returns>
    public async Task<DeviceDefinition> PutAsync(string name, DeviceDefinition definition)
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

    private async Task<DeviceDefinition> CompleteAsync(string name, DeviceDefinition device)
    {
        DeviceRegistry.CheckName(name);
        Require.That(
            device.Ibm is null || device.Backend == BackendNames.Ibm,
            "ibm settings need \"backend\":\"ibm\"."
        );
        device.Budget?.Check();
        device.Retention?.Check();
        device = await backends[device.Backend].ResolveAsync(device.OnPreset() with { Name = name });
        device.CheckLayout();
        device = device.WithProtocolsNamed();
        device.Drift?.Check(device);
        device.CheckPrice();
        foreach (var schedule in device.Schedules ?? [])
            Cron.Read(schedule.Cron);
        device.CheckSchedules();
        return device;
    }
}
