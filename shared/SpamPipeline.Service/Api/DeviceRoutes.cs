using SpamPipeline.Service.Backends;
using SpamPipeline.Service.Devices;
using SpamPipeline.Service.Scheduling;

namespace SpamPipeline.Service.Api;

internal sealed class DeviceRoutes(DeviceRegistry devices, DeviceSetup setup, Scheduler scheduler) : IRoutes
{
    public IEnumerable<Route> Routes =>
        [
            new("GET", "devices", async call => ApiReply.Ok((await devices.ListAsync(call.Paging)).As("devices"))),
            new("GET", "devices/{device}", async call => ApiReply.Ok(await devices.GetAsync(call.Device))),
            new("GET", "devices/{device}/schedules", async call =>
                ApiReply.Ok(new { schedules = await scheduler.StatusAsync(call.Device) })
            ),
            new("PUT", "devices/{device}", async call =>
                ApiReply.Ok(await setup.PutAsync(call.Device, call.Read<RegisteredDevice>()))
            ),
        ];
}
