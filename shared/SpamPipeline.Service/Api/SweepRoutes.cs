using SpamPipeline.Service.Devices;
using SpamPipeline.Service.Sweeps;

namespace SpamPipeline.Service.Api;

internal sealed class SweepRoutes(
    DeviceRegistry devices,
    SweepStarter starter,
    SweepStore sweeps,
    SweepReports reports,
    SweepControl control,
    ResultIngest ingest
) : IRoutes
{
    public IEnumerable<Route> Routes =>
        [
            new("POST", "devices/{device}/sweeps", StartAsync),
            new("GET", "devices/{device}/sweeps", async call =>
                ApiReply.Ok(
                    (await sweeps.ListAsync((await devices.GetAsync(call.Device)).Name, call.Paging)).As("sweeps")
                )
            ),
            new("GET", "sweeps/{id}", async call => ApiReply.Ok(await reports.GetAsync(call.Id))),
            new("GET", "sweeps/{id}/circuits", async call =>
                ApiReply.Ok(new { circuits = await reports.CircuitsAsync(call.Id) })
            ),
            new("POST", "sweeps/{id}/results", async call =>
                ApiReply.Ok(await ingest.IngestAsync(call.Id, call.Read<IngestRequest>()))
            ),
            new("POST", "sweeps/{id}/cancel", call => ReportAfterAsync(control.CancelAsync(call.Id), call.Id, 200)),
            new("POST", "sweeps/{id}/refit", call =>
                ReportAfterAsync(control.RefitAsync(call.Id, call.ReadOptional<RefitRequest>()), call.Id, 202)
            ),
            new("POST", "sweeps/{id}/resume", call => ReportAfterAsync(control.ResumeAsync(call.Id), call.Id, 202)),
        ];

    private async Task<ApiReply> StartAsync(ApiCall call)
    {
        var request = call.ReadOptional<SweepRequest>();
        if (request.DryRun)
            return ApiReply.Ok(await starter.QuoteAsync(call.Device, request));
        var sweep = await starter.StartAsync(call.Device, request);
        return ApiReply.Of(202, sweep) with { Location = $"sweeps/{sweep.Id}" };
    }

    private async Task<ApiReply> ReportAfterAsync(Task change, string id, int status)
    {
        await change;
        return ApiReply.Of(status, await reports.GetAsync(id));
    }
}
