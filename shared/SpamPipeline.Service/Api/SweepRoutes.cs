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
            new(
                "POST",
                "devices/{device}/sweeps",
                StartAsync,
                "startSweep",
                "Starts or prices a sweep",
                Reply: typeof(Sweep),
                Body: typeof(SweepRequest),
                Status: 202,
                DryRun: typeof(SweepQuote),
                BodyIsOptional: true,
                Weight: Weight.Bulk
            ),
            new(
                "GET",
                "devices/{device}/sweeps",
                ListAsync,
                "listSweeps",
                "Lists a device's sweeps",
                Reply: typeof(Sweep),
                List: "sweeps",
                Query: $"unfinished {Route.Paged}"
            ),
            new(
                "GET",
                "devices/{device}/budget",
                BudgetAsync,
                "getBudget",
                "Says how much of a device's budget is spent",
                Reply: typeof(BudgetStatus)
            ),
            new("GET", "sweeps/{id}", GetAsync, "getSweep", "Reads a sweep's status", Reply: typeof(SweepReport)),
            new(
                "GET",
                "sweeps/{id}/circuits",
                CircuitsAsync,
                "listCircuits",
                "Gives a sweep's circuits in OpenQASM 3",
                Reply: typeof(ExportedCircuit),
                List: "circuits",
                Weight: Weight.Bulk
            ),
            new(
                "POST",
                "sweeps/{id}/results",
                IngestAsync,
                "ingestResults",
                "Takes an external sweep's counts; a bare list or any file of all circuits is taken too",
                Reply: typeof(IngestReply),
                Body: typeof(IngestRequest),
                Query: "bitOrder measuredAt",
                Weight: Weight.Bulk
            ),
            new(
                "POST",
                "sweeps/{id}/cancel",
                CancelAsync,
                "cancelSweep",
                "Cancels a sweep and its jobs",
                Reply: typeof(SweepReport)
            ),
            new(
                "POST",
                "sweeps/{id}/refit",
                RefitAsync,
                "refitSweep",
                "Fits the stored counts again",
                Reply: typeof(SweepReport),
                Body: typeof(RefitRequest),
                Status: 202,
                BodyIsOptional: true
            ),
            new(
                "POST",
                "sweeps/{id}/resume",
                ResumeAsync,
                "resumeSweep",
                "Continues an unfinished or failed sweep",
                Reply: typeof(SweepReport),
                Status: 202
            ),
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
