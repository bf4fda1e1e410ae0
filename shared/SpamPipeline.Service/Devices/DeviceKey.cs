using SpamPipeline.Core.Definitions;
using SpamPipeline.Service.Storage;

namespace SpamPipeline.Service.Devices;

/// <summary>
/// What a device's history, sweeps and alerts are stored under. A device that is added under a deleted one's name has
/// another, so no late write for the old one can reach it.
/// </summary>
internal sealed record DeviceKey(string Name, int? Incarnation = null)
{
    public static DeviceKey Of(DeviceDefinition device) => new(device.Name, device.Incarnation);

    public override string ToString() =>
        Incarnation is { } number ? $"{Keys.Text(Name)}.{Keys.Number(number)}" : Keys.Text(Name);
}
