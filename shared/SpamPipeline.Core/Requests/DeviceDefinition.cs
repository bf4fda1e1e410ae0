using System.Text.Json;
using SpamPipeline.Core.Devices;
using SpamPipeline.Core.Formats;
using SpamPipeline.Core.Planning;

namespace SpamPipeline.Core.Requests;

/// <summary>A device for a sweep without a service. It takes the service's fields, so one file serves both.</summary>
internal sealed record DeviceDefinition : Device
{
    public DeviceDefinition() { }

    private DeviceDefinition(Device layout)
        : base(layout) { }

    public string? Name { get; init; }

    public double? UsdPerSecond { get; init; }

    public string? Backend { get; init; }

    public JsonElement? Schedules { get; init; }

    public JsonElement? Ibm { get; init; }

    public JsonElement? Budget { get; init; }

    public JsonElement? Drift { get; init; }

    public DateTimeOffset? CreatedAt { get; init; }

    public DateTimeOffset? UpdatedAt { get; init; }

    /// <summary>Reads our definition, IBM's files, or both. With noise, IBM's files give a simulated twin.</summary>
    public static DeviceDefinition Read(IEnumerable<ReadOnlyMemory<byte>> files, bool withNoise = false)
    {
        var description = new DeviceDescription<DeviceDefinition>();
        foreach (var file in files)
            description.Add(file);

        var device = description.Definition ?? new DeviceDefinition();
        if (description.IbmLayout(withNoise) is { } layout)
            device = new DeviceDefinition(layout) { Name = device.Name, UsdPerSecond = device.UsdPerSecond };
        device.CheckLayout();
        SweepCost.CheckPrice(device.UsdPerSecond);
        return device;
    }
}
