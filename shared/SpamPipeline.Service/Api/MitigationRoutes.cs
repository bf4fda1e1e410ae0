using SpamPipeline.Core.Requests;
using SpamPipeline.Service.Mitigation;

namespace SpamPipeline.Service.Api;

internal sealed class MitigationRoutes(MitigationService mitigation) : IRoutes
{
    public IEnumerable<Route> Routes =>
        [
            new("POST", "mitigate", OneAsync, Access.Mitigate),
            new("POST", "mitigate/batch", BatchAsync, Access.Mitigate),
            new("POST", "mitigate/plan", PlanAsync, Access.Mitigate),
            new("POST", "mitigate/masks", MasksAsync, Access.Mitigate),
        ];

    private static Task<ApiReply> MasksAsync(ApiCall call) =>
        Task.FromResult(ApiReply.Ok(call.Read<MasksRequest>().Run()));

    private async Task<ApiReply> OneAsync(ApiCall call)
    {
        var request = TypedLists.OfMitigation.Read<MitigationRequest>(call.Body);
        var mitigator = await mitigation.ForAsync(request);
        return ApiReply.Ok(mitigator.One(request));
    }

    private async Task<ApiReply> BatchAsync(ApiCall call)
    {
        var request = TypedLists.OfMitigation.Read<BatchRequest>(call.Body);
        var mitigator = await mitigation.ForAsync(request);
        return ApiReply.Ok(mitigator.Batch(request));
    }

    private async Task<ApiReply> PlanAsync(ApiCall call)
    {
        var request = call.Read<FlipPlanRequest>();
        var mitigator = await mitigation.ForAsync(request.Device, request.CalibrationId, request.At);
        return ApiReply.Ok(mitigator.Plan(request.Qubits, request.Shots, request.Order, request.MaxCircuits));
    }
}
