using SpamPipeline.Core.Requests;
using SpamPipeline.Service.Devices;
using SpamPipeline.Service.Sweeps;

namespace SpamPipeline.Service.Api;

internal sealed class SweepRoutes(
    DeviceRegistry devices,
    SweepStarter starter,
    SweepStore sweeps,
    SweepReports reports,
    SweepControl control,
    ResultIngest ingest,
    Budgets budgets
) : IRoutes
{
    public IEnumerable<Route> Routes =>
        [
            new("POST", "devices/{device}/sweeps", StartAsync),
            new("GET", "devices/{device}/sweeps", ListAsync),
            new("GET", "devices/{device}/budget", BudgetAsync),
            new("GET", "sweeps/{id}", GetAsync),
            new("GET", "sweeps/{id}/circuits", CircuitsAsync),
            new("POST", "sweeps/{id}/results", IngestAsync),
            new("POST", "sweeps/{id}/cancel", CancelAsync),
            new("POST", "sweeps/{id}/refit", RefitAsync),
            new("POST", "sweeps/{id}/resume", ResumeAsync),
        ];

    private async Task<ApiReply> StartAsync(ApiCall call)
    {
        var request = call.Body.IsEmpty ? new() : TypedLists.OfSweep.Read<SweepRequest>(call.Body);
        if (request.DryRun)
            return ApiReply.Ok(await starter.QuoteAsync(call.Device, request));
        var sweep = await starter.StartAsync(call.Device, request);
        return ApiReply.Accepted(sweep) with { Location = $"sweeps/{sweep.Id}" };
    }

    private async Task<ApiReply> ListAsync(ApiCall call)
    {
        var device = await devices.GetAsync(call.Device);
        if (call.Flag("unfinished"))
        {
            var unfinished = await sweeps.UnfinishedAsync(device.Name);
            return ApiReply.Ok(new { sweeps = unfinished.OrderByDescending(sweep => sweep.CreatedAt) });
        }

        var page = await sweeps.ListAsync(DeviceKey.Of(device), call.Paging);
        return ApiReply.Ok(page.As("sweeps"));
    }

    private async Task<ApiReply> BudgetAsync(ApiCall call) =>
        ApiReply.Ok(await budgets.StatusAsync(await devices.GetAsync(call.Device)));

    private async Task<ApiReply> GetAsync(ApiCall call) => ApiReply.Ok(await reports.GetAsync(call.Id));

    private async Task<ApiReply> CircuitsAsync(ApiCall call) =>
        ApiReply.Ok(new { circuits = await reports.CircuitsAsync(call.Id) });

    /// <summary>A body that is a file has no fields, so its options are in the query.</summary>
    private async Task<ApiReply> IngestAsync(ApiCall call)
    {
        var body = IngestRequest.Read(call.Body);
        var request = body with
        {
            BitOrder = call.Choice<BitOrder>("bitOrder") ?? body.BitOrder,
            MeasuredAt = call.Time("measuredAt") ?? body.MeasuredAt,
        };
        return ApiReply.Ok(await ingest.IngestAsync(call.Id, request));
    }

    private async Task<ApiReply> CancelAsync(ApiCall call)
    {
        await control.CancelAsync(call.Id);
        return ApiReply.Ok(await reports.GetAsync(call.Id));
    }

    private async Task<ApiReply> RefitAsync(ApiCall call)
    {
        await control.RefitAsync(call.Id, call.ReadOptional<RefitRequest>());
        return ApiReply.Accepted(await reports.GetAsync(call.Id));
    }

    private async Task<ApiReply> ResumeAsync(ApiCall call)
    {
        await control.ResumeAsync(call.Id);
        return ApiReply.Accepted(await reports.GetAsync(call.Id));
    }
}
