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
        {
            return (await Sweeps.JobsAsync(sweep.Id)).Select(job => job.Failure).OfType<string>().FirstOrDefault()
                ?? "Its circuits were not run.";
        }

        var context = plan.Context(group);
        context = context with { Settings = sweep.Refit?.Onto(context.Settings) ?? context.Settings };
        await Sweeps.PutFitAsync(sweep.Id, sweep.Revision, group, ProtocolCatalog.Fit(context, observations));
        return null;
    }
}
