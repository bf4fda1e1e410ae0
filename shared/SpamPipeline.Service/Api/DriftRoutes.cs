using SpamPipeline.Core.Text;
using SpamPipeline.Service.Drift;
using SpamPipeline.Service.Scheduling;

namespace SpamPipeline.Service.Api;

internal sealed class DriftRoutes(AlertStore alerts, Demo demo) : IRoutes
{
    public IEnumerable<Route> Routes =>
        [
            new("GET", "devices/{device}/alerts", async call =>
                ApiReply.Ok(
                    (
                        await alerts.ListAsync(
                            call.Device,
                            call.Paging,
                            Json.Choice<AlertStatus>(call.Text("status"), "status")
                        )
                    ).As("alerts")
                )
            ),
            new("POST", "devices/{device}/demo", async call =>
                ApiReply.Of(202, await demo.DriftAsync(await demo.PrepareAsync(call.Device)))
            ),
        ];
}
