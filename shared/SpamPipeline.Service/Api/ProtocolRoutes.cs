using SpamPipeline.Core.Devices;
using SpamPipeline.Core.Protocols;
using SpamPipeline.Service.Devices;

namespace SpamPipeline.Service.Api;

/// <summary>A protocol that a sweep can name.</summary>
/// <param name="Name">Its name in a sweep's protocols.</param>
/// <param name="Summary">What it measures.</param>
/// <param name="IsDefault">Whether a sweep that names none runs it.</param>
internal sealed record ProtocolEntry(string Name, string Summary, bool IsDefault);

internal sealed class ProtocolRoutes(DeviceRegistry devices) : IRoutes
{
    public IEnumerable<Route> Routes =>
        [
            new(
                "GET",
                "protocols",
                ListAsync,
                "listProtocols",
                "Lists the protocols",
                Reply: typeof(ProtocolEntry),
                List: "protocols",
                Query: "device"
            ),
        ];

    private async Task<ApiReply> ListAsync(ApiCall call)
    {
        var device = call.Text("device") is { } name ? await devices.GetAsync(name) : new Device();
        var byDefault = new SweepSettings().For(device).Protocols;
        var protocols = ProtocolCatalog.All.Select(protocol => new ProtocolEntry(
            protocol.Name,
            protocol.Summary,
            byDefault.Contains(protocol.Name)
        ));
        return ApiReply.Ok(new { protocols });
    }
}
