using SpamPipeline.Service.Backends;
using SpamPipeline.Service.Messaging;
using SpamPipeline.Service.Sweeps;

namespace SpamPipeline.Service.Stages;

/// <summary>
/// A stage with one message for each group. Whoever finds every group marked sends the next stage's message.
/// </summary>
internal abstract class GroupStage(SweepStore sweeps, IMessageQueue queue) : IStage
{
    public abstract string Queue { get; }

    protected abstract string NextQueue { get; }

    protected SweepStore Sweeps => sweeps;

    public Task HandleAsync(StageMessage message) =>
        MarkAsync(message, (sweep, plan) => WorkAsync(sweep, plan, message.Index));

    public Task GiveUpAsync(StageMessage message, string cause) =>
        MarkAsync(message, (_, _) => Task.FromResult<string?>(cause));

    protected abstract string Stage(int revision);

    /// <summary>Does and stores the work for one group, or returns why it never can be done.</summary>
    protected abstract Task<string?> WorkAsync(Sweep sweep, SweepPlan plan, int group);

    private async Task MarkAsync(StageMessage message, Func<Sweep, SweepPlan, Task<string?>> work)
    {
        var sweep = await sweeps.GetAsync(message.SweepId);
        if (!sweep.IsOpenAt(message.Revision))
            return;
        var plan = await sweeps.PlanAsync(sweep.Id);
        var stage = Stage(sweep.Revision);
        if (message.Index < 0 || message.Index >= plan.Groups.Count)
            throw new InvalidDataException($"The sweep has no group {message.Index}.");
        if (!await sweeps.IsMarkedAsync(sweep.Id, stage, message.Index))
        {
            var failure = await work(sweep, plan);
            await sweeps.MarkAsync(sweep.Id, stage, new GroupMark(message.Index, failure));
        }

        if (await sweeps.AllMarkedAsync(plan, stage))
            await queue.SendAsync([message.To(NextQueue)]);
    }
}
