using SpamPipeline.Core.Planning;
using SpamPipeline.Service.Backends;
using SpamPipeline.Service.Messaging;
using SpamPipeline.Service.Sweeps;

namespace SpamPipeline.Service.Stages;

/// <summary>Packs the groups' circuits, sees the jobs through the backend, and splits their counts by group.</summary>
internal sealed class JobsStage(
    SweepStore sweeps,
    JobRunner runner,
    Budgets budgets,
    ChargeRecord charges,
    IMessageQueue queue,
    TimeProvider clock
) : IStage
{
    public string Queue => Queues.Jobs;

    public async Task HandleAsync(StageMessage message)
    {
        var sweep = await sweeps.GetAsync(message.SweepId);

        // A cancelled sweep may still have jobs to stop.
        var hasWork = !sweep.Finished || sweep.Status == SweepStatus.Cancelled;
        if (sweep.Revision != message.Revision || !hasWork)
            return;
        var plan = await sweeps.PlanAsync(sweep.Id);
        if (sweep.MeasuredAt is null)
            sweep = await MeasureAsync(message, sweep, plan);
        if (sweep.IsFittingAt(message.Revision))
            await queue.SendAsync(message.ToEach(Queues.PairResults, plan.Groups.Count));
    }

    public Task GiveUpAsync(StageMessage message, string cause) =>
        sweeps.FailAsync(
            message.SweepId,
            message.Revision,
            $"Its jobs could not be handled: {cause} Resume it once that is mended; nothing is submitted twice."
        );

    /// <summary>Takes the sweep's jobs a step further, and returns the sweep as that left it.</summary>
    private async Task<Sweep> MeasureAsync(StageMessage message, Sweep sweep, SweepPlan plan)
    {
        var loader = new CircuitLoader(sweeps, sweep.Id);
        var packed = await sweeps.FindPackedAsync(sweep.Id);
        if (packed is null && sweep.Finished)
        {
            await budgets.SettleAsync(plan.Device, sweep.Id, seconds: 0);
            return sweep;
        }

        packed ??= await PackAsync(plan, loader);
        if (packed is null)
            return sweep;
        await sweeps.UpdateAsync(sweep.Id, current =>
            current.Status == SweepStatus.Planned ? current with { Status = SweepStatus.Waiting } : null
        );

        var jobs = Jobs(plan, packed, loader);
        sweep = await StepJobsAsync(message, sweep, jobs);
        var states = await sweeps.JobsAsync(sweep.Id);
        if (states.Count(state => state.Finished) < jobs.Count)
            return sweep;

        var spent = states.Sum(state => state.SpentSeconds(jobs[state.Index].EstimatedSeconds));
        await budgets.SettleAsync(plan.Device, sweep.Id, spent);
        await charges.NoteAsync(plan.Device, jobs, states);
        if (sweep.Finished)
            return sweep;
        if (states.Max(state => state.MeasuredAt) is not { } measuredAt)
        {
            var cause = states.Select(state => state.Failure).FirstOrDefault() ?? "No group's circuits could be built.";
            await sweeps.FailAsync(sweep.Id, sweep.Revision, cause);
            return sweep;
        }

        await new CountsSplitter(sweeps, plan, loader).StoreByGroupAsync(packed);
        return await StartFittingAsync(sweep.Id, measuredAt);
    }

    private static List<Job> Jobs(SweepPlan plan, IReadOnlyList<PackedCircuit> packed, CircuitLoader loader)
    {
        var batches = Packing.Jobs(packed, plan.Limits, plan.Tariff);
        return
        [
            .. batches.Select((circuits, index) => new Job(plan, index, circuits, () => loader.JoinAsync(circuits))),
        ];
    }

    /// <summary>Advances or cancels each job, and schedules the next poll if any job needs one.</summary>
    /// <returns>The sweep as it was last read.</returns>
    private async Task<Sweep> StepJobsAsync(StageMessage message, Sweep sweep, List<Job> jobs)
    {
        var delays = new List<TimeSpan?>();
        foreach (var job in jobs)
        {
            // Read afresh for each job, so that a cancellation stops the next submission.
            sweep = await sweeps.GetAsync(sweep.Id);
            delays.Add(sweep.Finished ? await runner.CancelAsync(job) : await runner.AdvanceAsync(job));
        }

        if (delays.Min() is { } soonest)
            await queue.SendAsync([message.To(Queues.Jobs, message.Index + 1, clock.GetUtcNow() + soonest)]);
        return sweep;
    }

    private Task<Sweep> StartFittingAsync(string id, DateTimeOffset measuredAt) => sweeps.UpdateAsync(id, current =>
        {
            if (current.Status != SweepStatus.Waiting)
                return null;
            return current with { Status = SweepStatus.Fitting, MeasuredAt = measuredAt };
        });

    /// <returns>Null while some group's circuits are still to be built.</returns>
    private async Task<IReadOnlyList<PackedCircuit>?> PackAsync(SweepPlan plan, CircuitLoader loader)
    {
        var marks = await sweeps.MarksAsync(plan.Id, SweepStore.CircuitStage);
        if (marks.Count < plan.Groups.Count)
            return null;
        var built = marks.Where(mark => !mark.Failed).Select(mark => mark.Group);
        var circuits = await loader.LoadAsync(built);
        var packed = Packing.TimedCircuits(plan.Device, plan.Groups, group => circuits.GetValueOrDefault(group, []));
        return await sweeps.PutPackedAsync(plan.Id, packed);
    }
}
