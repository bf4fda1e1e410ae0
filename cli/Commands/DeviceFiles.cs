using SpamPipeline.Core.Definitions;
using SpamPipeline.Core.Formats;

namespace SpamPipeline.Cli.Commands;

/// <summary>Makes a device to register from the files that describe it.</summary>
internal static class DeviceFiles
{
    public static DeviceDefinition Read(string[] paths, string? backend)
    {
        var description = new DeviceDescription();
        foreach (var path in paths)
            Inputs.File(path, description.Add);

        var device = description.Definition;
        if (backend is not null)
            device = device with { Backend = backend };
        return description.OnIbmLayout(device, withNoise: device.IsSimulator);
    }
}
