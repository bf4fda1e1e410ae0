using System.Text.Json;
using SpamPipeline.Core.Definitions;
using SpamPipeline.Core.Formats.Calibrations;
using SpamPipeline.Core.Formats.Ibm;
using SpamPipeline.Core.Text;

namespace SpamPipeline.Core.Formats;

/// <summary>The files that describe a device, told apart by their content: our definition, and IBM's.</summary>
internal sealed class DeviceDescription
{
    private IbmConfiguration? _configuration;
    private IbmProperties? _properties;

    private DeviceDefinition? _definition;

    /// <summary>Ours, or an empty one if only IBM's files were given.</summary>
    public DeviceDefinition Definition => _definition ?? new();

    /// <summary>
    /// A checked device for a sweep without a service. With noise, IBM's files give a simulated twin.
    /// </summary>
    public static DeviceDefinition Read(IEnumerable<ReadOnlyMemory<byte>> files, bool withNoise = false)
    {
        var description = files.Aggregate(new DeviceDescription(), (so, file) => so.Add(file));
        var device = description.OnIbmLayout(description.Definition, withNoise).OnPreset();
        device.CheckLayout();
        device.CheckPrice();
        return device;
    }

    public DeviceDescription Add(ReadOnlyMemory<byte> file)
    {
        file = PackedFile.Unpack(file);
        if (Json.Resembles(file))
            AddJson(RuntimeEncoding.Decode(Json.Read<JsonElement>(file)));
        else
            AddDownload(IbmDownload.Read(file));
        return this;
    }

    /// <summary>A device on the layout that IBM's files describe, if there were any.</summary>
    public DeviceDefinition OnIbmLayout(DeviceDefinition device, bool withNoise)
    {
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
            withNoise ? IbmDevice.Twin(_configuration, _properties) : IbmDevice.Layout(_configuration, _properties)
        );
    }

    private static T Once<T>(T? earlier, T value)
    {
        Require.That(
            earlier is null,
            "A file of this kind was already given; name one of each kind. IBM's CSV stands for both its JSON files."
        );
        return value;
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
            _definition = Once(_definition, Json.Read<DeviceDefinition>(file));
    }
}
