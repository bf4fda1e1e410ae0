namespace SpamPipeline.Service;

internal sealed class DeviceRoutes(DeviceRegistry devices) : IRoutes
{
    public IEnumerable<Route> Routes =>
    [
        new("GET", "devices", async call => ApiReply.Ok((await devices.ListAsync(call.Paging)).As("devices"))),
        new("GET", "devices/{device}", async call => ApiReply.Ok(await devices.GetAsync(call.Device))),
        new("PUT", "devices/{device}", async call => ApiReply.Ok(await devices.PutAsync(call.Device, call.Read<RegisteredDevice>()))),
    ];
}
