using SpamPipeline.Core.Formats;
using SpamPipeline.Service.Devices;

namespace SpamPipeline.Cli.Commands;

/// <summary>Makes a device to register from the files that describe it.</summary>
internal static class DeviceFiles
{
    public static RegisteredDevice Read(string[] paths, string? backend)
    {
        var description = new DeviceDescription<RegisteredDevice>();
        foreach (var path in paths)
            Inputs.File(path, description.Add);

        var device = description.Definition ?? new RegisteredDevice();
        if (backend is not null)
            device = device with { Backend = backend };
        var layout = description.IbmLayout(withNoise: device.IsSimulator);
        return layout is null ? device : device.On(layout);
    }
}
