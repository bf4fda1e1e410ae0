using System.Text.Json;
using SpamPipeline.Core.Formats.Calibrations;
using SpamPipeline.Core.Formats.Ibm;
using SpamPipeline.Core.Text;
using SpamPipeline.Service.Devices;

namespace SpamPipeline.Cli.Commands;

/// <summary>The files that describe a device, told apart by their content: our definition, and IBM's.</summary>
internal sealed class DeviceFiles
{
    private RegisteredDevice? _definition;
    private IbmConfiguration? _configuration;
    private IbmProperties? _properties;

    public static RegisteredDevice Read(string[] paths, string? backend)
    {
        var files = new DeviceFiles();
        foreach (var path in paths)
            Inputs.File(path, files.Add);

        return files.ToDevice(backend);
    }

    private static T Once<T>(T? earlier, T value)
    {
        Require.That(
            earlier is null,
            "A file of this kind was already given; name one of each kind. IBM's CSV stands for both its JSON files."
        );
        return value;
    }

    private DeviceFiles Add(ReadOnlyMemory<byte> file)
    {
        if (Json.Resembles(file))
            AddJson(Json.Read<JsonElement>(file));
        else
            AddDownload(IbmDownload.Read(file));
        return this;
    }

    private void AddDownload(IbmDownload download)
    {
        _configuration = Once(_configuration, download.Configuration);
        _properties = Once(_properties, download.Properties);
    }

    private void AddJson(JsonElement file)
    {
        if (IbmConfiguration.Matches(file))
            _configuration = Once(_configuration, Json.ReadForeign<IbmConfiguration>(file));
        else if (IbmProperties.Matches(file))
            _properties = Once(_properties, IbmProperties.Read(file));
        else
            _definition = Once(_definition, Json.Read<RegisteredDevice>(file));
    }

    private RegisteredDevice ToDevice(string? backend)
    {
        var device = _definition ?? new RegisteredDevice();
        device = device with { Backend = backend ?? device.Backend };
        if (_configuration is null && _properties is null)
            return device;
        Require.That(
            _configuration is not null && _properties is not null,
            "IBM's configuration and properties files are both needed; name the two, or its calibration CSV."
        );
        Require.That(
            device.QubitCount == 0,
            "IBM's files give the layout; leave qubitCount and couplings out of the device definition."
        );
        return device.On(
            device.Backend == BackendNames.Simulator
                ? IbmDevice.Twin(_configuration, _properties)
                : IbmDevice.Layout(_configuration, _properties)
        );
    }
}
