using SpamPipeline.Core.Requests;
using SpamPipeline.Service.Mitigation;

namespace SpamPipeline.Service.Api;

internal sealed class MitigationRoutes(MitigationService mitigation) : IRoutes
{
    public IEnumerable<Route> Routes =>
        [
            new(
                "POST",
                "mitigate",
                OneAsync,
                "mitigate",
                "Mitigates one circuit's counts",
                Reply: typeof(MitigationResult),
                Body: typeof(MitigationRequest),
                Needs: Access.Mitigate,
                Weight: Weight.ByCounts
            ),
            new(
                "POST",
                "mitigate/batch",
                BatchAsync,
                "mitigateBatch",
                "Mitigates several circuits from one calibration",
                Reply: typeof(BatchResult),
                Body: typeof(BatchRequest),
                Needs: Access.Mitigate,
                Weight: Weight.ByCounts
            ),
            new(
                "POST",
                "mitigate/plan",
                PlanAsync,
                "planFlips",
                "Ranks flipped circuits and shares out the shots",
                Reply: typeof(FlipPlan),
                Body: typeof(FlipPlanRequest),
                Needs: Access.Mitigate,
                Weight: Weight.Bulk
            ),
            new(
                "POST",
                "mitigate/masks",
                MasksAsync,
                "chooseMasks",
                "Gives balanced masks for twirled readout",
                Reply: typeof(MaskList),
                Body: typeof(MasksRequest),
                Needs: Access.Mitigate,
                Weight: Weight.Bulk
            ),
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
