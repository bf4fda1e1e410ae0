using SpamPipeline.Core.Experiments;
using SpamPipeline.Core.Experiments.Plans;
using SpamPipeline.Core.Requests;
using SpamPipeline.Service.Mitigation;

namespace SpamPipeline.Service.Api;

/// <summary>The caller runs the circuits and keeps the plan, so nothing is stored.</summary>
internal sealed class ExperimentRoutes(MitigationService mitigation, TimeProvider clock) : IRoutes
{
    public IEnumerable<Route> Routes =>
        [
            new(
                "POST",
                "experiments/plan",
                PlanAsync,
                "planExperiment",
                "Plans circuits as weighted variants, among probes of the errors",
                Reply: typeof(ExperimentPlan),
                Body: typeof(ExperimentRequest),
                Needs: Access.Mitigate,
                Weight: Weight.Analysis
            ),
            new(
                "POST",
                "experiments/combine",
                CombineAsync,
                "combineExperiment",
                "Combines the counts of a plan's variants",
                Reply: typeof(ExperimentResult),
                Body: typeof(CombineRequest),
                Needs: Access.Mitigate,
                Weight: Weight.Analysis
            ),
        ];

    private static Task<ApiReply> CombineAsync(ApiCall call) =>
        Task.FromResult(ApiReply.Ok(call.Read<CombineRequest>().Run()));

    private async Task<ApiReply> PlanAsync(ApiCall call)
    {
        var request = call.Read<ExperimentRequest>();
        Require.That(
            request.CalibrationId is null || request.Device is not null,
            "The request lacks device, which calibrationId needs."
        );
        var mitigator = request.Device is { } device
            ? await StandingAsync(device, request.CalibrationId)
            : Mitigator.Uncalibrated;
        return ApiReply.Ok(request.Plan(mitigator, clock.GetUtcNow()));
    }

    /// <summary>Shots that are yet to be paid for must not rest on what was withdrawn.</summary>
    private async Task<Mitigator> StandingAsync(string device, string? calibrationId)
    {
        var context = await mitigation.ContextAsync(device, calibrationId, at: null);
        if (context.OfChoice is [var withdrawn, ..])
        {
            throw new InvalidInputException(
                $"{withdrawn.Message} An experiment cannot use it. Leave calibrationId out."
            );
        }

        return await mitigation.MitigatorAsync(device, calibrationId, at: null);
    }
}
