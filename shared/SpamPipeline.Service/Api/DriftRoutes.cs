using SpamPipeline.Service.Drift;
using SpamPipeline.Service.Scheduling;
using SpamPipeline.Service.Sweeps;

namespace SpamPipeline.Service.Api;

internal sealed class DriftRoutes(AlertStore alerts, DriftMonitor drift, Demo demo) : IRoutes
{
    public IEnumerable<Route> Routes =>
        [
            new(
                "GET",
                "devices/{device}/alerts",
                ListAlertsAsync,
                "listAlerts",
                "Lists a device's drift alerts",
                Reply: typeof(Alert),
                List: "alerts",
                Query: $"status {Route.Paged}"
            ),
            new(
                "POST",
                "devices/{device}/alerts/{id}/acknowledge",
                AcknowledgeAsync,
                "acknowledgeAlert",
                "Notes that an alert has been seen",
                Reply: typeof(Alert)
            ),
            new(
                "POST",
                "devices/{device}/demo",
                LoadDemoAsync,
                "loadDemo",
                "Adds the simulated demo, and starts the sweep that finds its drift",
                Reply: typeof(Sweep),
                Status: 202,
                Weight: Weight.Bulk
            ),
        ];

    private async Task<ApiReply> ListAlertsAsync(ApiCall call)
    {
        var page = await drift.AlertsAsync(call.Device, call.Paging, call.Choice<AlertStatus>("status"));
        return ApiReply.Ok(page.As("alerts"));
    }

    private async Task<ApiReply> AcknowledgeAsync(ApiCall call) =>
        ApiReply.Ok(await alerts.AcknowledgeAsync(call.Device, call.Id));

    private async Task<ApiReply> LoadDemoAsync(ApiCall call)
    {
        var prepared = await demo.PrepareAsync(call.Device);
        return ApiReply.Accepted(await demo.DriftAsync(prepared));
    }
}
