using SpamPipeline.Core.Protocols;
using SpamPipeline.Service.Backends;
using SpamPipeline.Service.Messaging;
using SpamPipeline.Service.Sweeps;

namespace SpamPipeline.Service.Stages;

/// <summary>Builds and stores one group's circuits.</summary>
internal sealed class PairCircuitsStage(SweepStore sweeps, IMessageQueue queue) : GroupStage(sweeps, queue)
{
    public override string Queue => Queues.PairCircuits;

    protected override string NextQueue => Queues.Jobs;

    protected override string Stage(int revision) => SweepStore.CircuitStage;

    protected override async Task<string?> WorkAsync(Sweep sweep, SweepPlan plan, int group)
    {
        await Sweeps.PutCircuitsAsync(sweep.Id, group, ProtocolCatalog.Circuits(plan.Context(group)));
        return null;
    }
}
