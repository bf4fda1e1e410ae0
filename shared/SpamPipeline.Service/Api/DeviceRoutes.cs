using SpamPipeline.Core.Definitions;
using SpamPipeline.Service.Backends;
using SpamPipeline.Service.Devices;
using SpamPipeline.Service.Scheduling;

namespace SpamPipeline.Service.Api;

internal sealed class DeviceRoutes(DeviceRegistry devices, DeviceSetup setup, Scheduler scheduler) : IRoutes
{
    public IEnumerable<Route> Routes =>
        [
            new("GET", "devices", ListAsync),
            new("GET", "devices/{device}", GetAsync),
            new("GET", "devices/{device}/schedules", SchedulesAsync),
            new("PUT", "devices/{device}", PutAsync),
        ];

    private async Task<ApiReply> ListAsync(ApiCall call)
    {
        var page = await devices.ListAsync(call.Paging);
        return ApiReply.Ok(page.As("devices"));
    }

    private async Task<ApiReply> GetAsync(ApiCall call) => ApiReply.Ok(await devices.GetAsync(call.Device));

    private async Task<ApiReply> SchedulesAsync(ApiCall call) =>
        ApiReply.Ok(new { schedules = await scheduler.StatusAsync(call.Device) });

    private async Task<ApiReply> PutAsync(ApiCall call) =>
        ApiReply.Ok(await setup.PutAsync(call.Device, call.Read<DeviceDefinition>()));
}
