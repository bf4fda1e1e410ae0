using SpamPipeline.Core.Protocols;
using SpamPipeline.Service.Backends;
using SpamPipeline.Service.Messaging;
using SpamPipeline.Service.Sweeps;

namespace SpamPipeline.Service.Stages;

/// <summary>Fits one group's counts and stores the estimates.</summary>
internal sealed class PairResultsStage(SweepStore sweeps, IMessageQueue queue) : GroupStage(sweeps, queue)
{
    public override string Queue => Queues.PairResults;

    protected override string NextQueue => Queues.Calibrations;

    protected override string Stage(int revision) => SweepStore.FitStage(revision);

    protected override async Task<string?> WorkAsync(Sweep sweep, SweepPlan plan, int group)
    {
        if (await Sweeps.FindObservationsAsync(sweep.Id, group) is not { } observations)
            return await WhyNotRunAsync(sweep);

        var context = plan.Context(group);
        if (sweep.Refit is { } refit)
            context = context with { Settings = refit.Onto(context.Settings) };
        await Sweeps.PutFitAsync(sweep.Id, sweep.Revision, group, ProtocolCatalog.Fit(context, observations));
        return null;
    }

    private async Task<string> WhyNotRunAsync(Sweep sweep)
    {
        var jobs = await Sweeps.JobsAsync(sweep.Id);
        var failed = jobs.FirstOrDefault(job => job.Failure is not null);
        return failed?.Failure ?? "Its circuits were not run.";
    }
}
