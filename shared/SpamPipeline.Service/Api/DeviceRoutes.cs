using SpamPipeline.Core.Definitions;
using SpamPipeline.Service.Backends;
using SpamPipeline.Service.Devices;
using SpamPipeline.Service.Scheduling;

namespace SpamPipeline.Service.Api;

internal sealed class DeviceRoutes(DeviceRegistry devices, DeviceSetup setup, Scheduler scheduler) : IRoutes
{
    public IEnumerable<Route> Routes =>
        [
            new(
                "GET",
                "devices",
                ListAsync,
                "listDevices",
                "Lists the devices",
                Reply: typeof(DeviceDefinition),
                List: "devices",
                Query: Route.Paged
            ),
            new("GET", "devices/{device}", GetAsync, "getDevice", "Reads a device", Reply: typeof(DeviceDefinition)),
            new(
                "GET",
                "devices/{device}/schedules",
                SchedulesAsync,
                "listSchedules",
                "Says when each schedule last ran and is due",
                Reply: typeof(ScheduleStatus),
                List: "schedules"
            ),
            new(
                "PUT",
                "devices/{device}",
                PutAsync,
                "putDevice",
                "Adds a device or replaces its definition",
                Reply: typeof(DeviceDefinition),
                Body: typeof(DeviceDefinition)
            ),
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
