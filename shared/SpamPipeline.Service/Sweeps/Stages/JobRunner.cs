namespace SpamPipeline.Service;

/// <summary>Takes one job a step further. It is submitted once, whatever crashes or runs at the same time.</summary>
internal sealed class JobRunner(SweepStore sweeps, Backends backends, TimeProvider clock)
{
    /// <returns>When to come back, if the job needs that.</returns>
    public async Task<TimeSpan?> AdvanceAsync(Job job)
    {
        var backend = backends[job.Plan.Device.Backend];
        var attempt = Guid.NewGuid().ToString("N");
        var state = await UpdateAsync(job, known => known is null ? new JobState(job.Index, attempt, clock.GetUtcNow()) : null);
        if (state.Finished)
            return null;
        if (state.Id is null)
        {
            // Someone else's intent: they may have submitted it and died, or still be at it.
            var id = state.Attempt == attempt ? null : await backend.FindAsync(job);
            if (id is null && state.Attempt != attempt)
            {
                var (other, wait) = (state.Attempt, state.IntentAt + backend.SubmitGrace - clock.GetUtcNow());
                if (wait > TimeSpan.Zero)
                    return wait;
                state = await UpdateAsync(job, known => known is { Id: null } && known.Attempt == other ? known with { Attempt = attempt, IntentAt = clock.GetUtcNow() } : null);
                if (state.Attempt != attempt)
                    return backend.SubmitGrace;
            }

            id ??= await backend.SubmitAsync(job);
            state = await UpdateAsync(job, known => known! with { Id = known!.Id ?? id });
        }

        return await PollAsync(backend, job, state.Id!);
    }

    /// <returns>When to come back, if a submission may still be on its way.</returns>
    public async Task<TimeSpan?> CancelAsync(Job job)
    {
        var backend = backends[job.Plan.Device.Backend];
        var state = await sweeps.UpdateJobAsync(job.Plan.Id, job.Index, known => known is null ? new JobState(job.Index, "", clock.GetUtcNow()) { Failure = "It was cancelled." } : null);
        if (state!.Finished)
            return null;
        if ((state.Id ?? await backend.FindAsync(job)) is { } id)
            await backend.CancelAsync(job, id);
        else if (state.IntentAt + backend.SubmitGrace - clock.GetUtcNow() is { Ticks: > 0 } wait)
            return wait;
        await UpdateAsync(job, known => known!.Finished ? null : known with { Failure = "It was cancelled.", Note = null });
        return null;
    }

    private async Task<TimeSpan?> PollAsync(IBackend backend, Job job, string id)
    {
        var progress = await backend.PollAsync(job, id);
        foreach (var result in (progress as JobProgress.Done)?.Results ?? [])
            await sweeps.TryPutRawAsync(job.Plan.Id, result);
        await UpdateAsync(job, known => known!.Finished ? null : known with
        {
            PolledAt = clock.GetUtcNow(),
            Note = (progress as JobProgress.Pending)?.Note,
            MeasuredAt = (progress as JobProgress.Done)?.MeasuredAt,
            Failure = (progress as JobProgress.Failed)?.Cause,
        });
        return (progress as JobProgress.Pending)?.Delay;
    }

    private async Task<JobState> UpdateAsync(Job job, Func<JobState?, JobState?> change) => (await sweeps.UpdateJobAsync(job.Plan.Id, job.Index, change))!;
}
