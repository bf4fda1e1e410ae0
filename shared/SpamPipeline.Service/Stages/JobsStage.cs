using SpamPipeline.Core.Planning;
using SpamPipeline.Core.Protocols;
using SpamPipeline.Service.Backends;
using SpamPipeline.Service.Messaging;
using SpamPipeline.Service.Sweeps;

namespace SpamPipeline.Service.Stages;

/// <summary>Packs the groups' circuits, sees the jobs through the backend, and splits their counts by group.</summary>
internal sealed class JobsStage(
    SweepStore sweeps,
    JobRunner runner,
    Budgets budgets,
    BackendCatalog backends,
    IMessageQueue queue,
    TimeProvider clock
) : IStage
{
    public string Queue => Queues.Jobs;

    public async Task HandleAsync(StageMessage message)
    {
        var sweep = await sweeps.GetAsync(message.SweepId);
        if (sweep.Revision != message.Revision || sweep is { Finished: true, Status: not SweepStatus.Cancelled })
            return;
        var plan = await sweeps.PlanAsync(sweep.Id);
        if (sweep.MeasuredAt is null)
            sweep = await MeasureAsync(message, sweep, plan);
        if (sweep.Status == SweepStatus.Fitting && sweep.Revision == message.Revision)
            await queue.SendAsync(message.ToEach(Queues.PairResults, plan.Groups.Count));
    }

    public Task GiveUpAsync(StageMessage message, string cause) =>
        sweeps.FailAsync(
            message.SweepId,
            message.Revision,
            $"Its jobs could not be handled: {cause} Resume it once that is mended; nothing is submitted twice."
        );

    /// <summary>What was charged. A job that was submitted and has no final charge counts as at least its estimate.</summary>
    private static double Spent(JobState job, double estimate) =>
        job.Usage is { Final: true, Seconds: { } charged } ? charged
        : job.Id is null ? 0
        : Math.Max(estimate, job.Usage?.Seconds ?? 0);

    private async Task<Sweep> MeasureAsync(StageMessage message, Sweep sweep, SweepPlan plan)
    {
        var loader = new CircuitLoader(sweeps, sweep.Id);
        var packed = await sweeps.FindPackedAsync(sweep.Id) ?? (sweep.Finished ? null : await PackAsync(plan, loader));
        if (packed is null)
        {
            if (sweep.Finished)
                await budgets.SettleAsync(plan.Device, sweep.Id, 0);
            return sweep;
        }

        await sweeps.UpdateAsync(sweep.Id, current =>
            current.Status == SweepStatus.Planned ? current with { Status = SweepStatus.Waiting } : null
        );

        var (batches, delays) = (Packing.Jobs(packed, backends[plan.Device.Backend].Limits), new List<TimeSpan?>());
        foreach (var (index, circuits) in batches.Index())
        {
            // Read afresh for each job, so that a cancellation stops the next submission.
            sweep = await sweeps.GetAsync(sweep.Id);
            var job = new Job(plan, index, circuits, () => loader.JoinAsync(circuits));
            delays.Add(sweep.Finished ? await runner.CancelAsync(job) : await runner.AdvanceAsync(job));
        }

        if (delays.Min() is { } delay)
            await queue.SendAsync([message.To(Queues.Jobs, message.Index + 1, clock.GetUtcNow() + delay)]);
        var jobs = await sweeps.JobsAsync(sweep.Id);
        if (jobs.Count(job => job.Finished) < batches.Count)
            return sweep;
        await budgets.SettleAsync(
            plan.Device,
            sweep.Id,
            jobs.Sum(job =>
                Spent(job, SweepCost.SecondsFor(plan.Device, 1, batches[job.Index].Sum(circuit => circuit.Shots)))
            )
        );
        if (sweep.Finished)
            return sweep;
        if (jobs.Max(job => job.MeasuredAt) is not { } measuredAt)
        {
            await sweeps.FailAsync(
                sweep.Id,
                sweep.Revision,
                jobs.Select(job => job.Failure).FirstOrDefault() ?? "No group's circuits could be built."
            );
            return sweep;
        }

        await SplitAsync(plan, packed, loader);
        return await sweeps.UpdateAsync(sweep.Id, current =>
            current.Status == SweepStatus.Waiting
                ? current with
                {
                    Status = SweepStatus.Fitting,
                    MeasuredAt = measuredAt,
                }
                : null
        );
    }

    private async Task<IReadOnlyList<PackedCircuit>?> PackAsync(SweepPlan plan, CircuitLoader loader)
    {
        var marks = await sweeps.MarksAsync(plan.Id, SweepStore.CircuitStage);
        if (marks.Count < plan.Groups.Count)
            return null;
        var circuits = await loader.LoadAsync(marks.Where(mark => mark.Failure is null).Select(mark => mark.Group));
        return await sweeps.PutPackedAsync(
            plan.Id,
            Packing.Circuits(plan.Groups, group => circuits.GetValueOrDefault(group, []))
        );
    }

    /// <summary>Stores the counts of each group whose circuits all ran.</summary>
    private async Task SplitAsync(SweepPlan plan, IReadOnlyList<PackedCircuit> packed, CircuitLoader loader)
    {
        var circuits = await loader.LoadAsync(packed.SelectMany(circuit => circuit.Parts).Select(part => part.Group));
        var counts = circuits.ToDictionary(group => group.Key, group => new Counts?[group.Value.Count]);
        foreach (var circuit in packed)
        {
            if (await sweeps.FindRawAsync(plan.Id, circuit.Id) is not { } raw)
                continue;
            foreach (
                var (part, own) in circuit.Parts.Zip(
                    Packing.Split(raw.Counts, [.. circuit.Parts.Select(part => plan.Groups[part.Group].Qubits.Count)])
                )
            )
            {
                counts[part.Group][part.Circuit] = own;
            }
        }

        foreach (var (group, all) in counts.Where(group => !group.Value.Contains(null)))
        {
            await sweeps.PutObservationsAsync(
                plan.Id,
                group,
                [.. circuits[group].Zip(all, (circuit, own) => new Observation(circuit.Setting, circuit.Ideal, own!))]
            );
        }
    }
}
