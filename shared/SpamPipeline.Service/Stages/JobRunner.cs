using SpamPipeline.Service.Backends;
using SpamPipeline.Service.Sweeps;

namespace SpamPipeline.Service.Stages;

/// <summary>Takes one job a step further. It is submitted once, whatever crashes or runs at the same time.</summary>
internal sealed class JobRunner(SweepStore sweeps, BackendCatalog backends, TimeProvider clock)
{
    private const string Cancelled = "It was cancelled.";

    /// <summary>A calibration that could not even be submitted for this long is no longer wanted.</summary>
    private static readonly TimeSpan Patience = TimeSpan.FromHours(24);

    /// <returns>When to come back, if the job needs that.</returns>
    public Task<TimeSpan?> AdvanceAsync(Job job) => ThroughOutagesAsync(job, async backend =>
        {
            var attempt = Guid.NewGuid().ToString("N");
            var state = await UpdateAsync(job, known =>
                known is null or { Id: null, Attempt: null, Finished: false }
                    ? (known ?? new JobState(job.Index)) with
                    {
                        Attempt = attempt,
                        IntentAt = clock.GetUtcNow(),
                    }
                    : null
            );
            if (state.Finished)
                return null;
            var id = state.Id;
            if (id is null && state.Attempt != attempt && (id = await backend.FindAsync(job)) is null)
            {
                // Someone else's intent, and no job under its tag: they may have died, or still be at it.
                if (GraceLeft(state, backend) is { } wait)
                    return wait;
                var other = state.Attempt;
                state = await UpdateAsync(job, known =>
                    known is { Id: null, Finished: false } && known.Attempt == other
                        ? known with
                        {
                            Attempt = attempt,
                            IntentAt = clock.GetUtcNow(),
                        }
                        : null
                );
                if (state.Attempt != attempt)
                    return TimeSpan.Zero;
            }

            switch (id is null ? await backend.SubmitAsync(job) : new Submission.Accepted(id))
            {
                case Submission.Accepted accepted:
                    await UpdateAsync(job, known => known!.Id is null ? known with { Id = accepted.Id } : null);
                    return await PollAsync(backend, job, accepted.Id);
                case Submission.Deferred deferred when clock.GetUtcNow() - job.Plan.PlannedAt < Patience:
                    await UpdateAsync(job, known =>
                        known!.Attempt == attempt
                            ? known with
                            {
                                Attempt = null,
                                Note = deferred.Cause,
                                PolledAt = clock.GetUtcNow(),
                            }
                            : null
                    );
                    return deferred.Delay;
                case var refused:
                    var cause = refused is Submission.Deferred late
                        ? $"It could not be submitted within a day: {late.Cause}."
                        : ((Submission.Rejected)refused).Cause;
                    await UpdateAsync(job, known => known! with { Failure = cause, Note = null });
                    return null;
            }
        });

    /// <returns>When to come back, if a submission may still be on its way.</returns>
    public Task<TimeSpan?> CancelAsync(Job job) => ThroughOutagesAsync(job, async backend =>
        {
            var state = await UpdateAsync(job, known =>
                known is null or { Id: null, Attempt: null, Finished: false }
                    ? (known ?? new JobState(job.Index)) with
                    {
                        Failure = Cancelled,
                        Note = null,
                    }
                    : null
            );
            if (state.Finished)
                return null;
            var id = state.Id ?? await backend.FindAsync(job);
            if (id is null && GraceLeft(state, backend) is { } wait)
                return wait;
            var usage = id is null ? null : await backend.CancelAsync(job, id);
            await UpdateAsync(job, known =>
                known!.Finished ? null : known with { Id = id, Failure = Cancelled, Note = null, Usage = usage }
            );
            return null;
        });

    /// <summary>An outage at the provider must not use up a message's deliveries, and so fail a sweep that may be paid for.</summary>
    private async Task<TimeSpan?> ThroughOutagesAsync(Job job, Func<IBackend, Task<TimeSpan?>> step)
    {
        try
        {
            return await step(backends[job.Plan.Device.Backend]);
        }
        catch (BackendUnavailableException error)
        {
            await UpdateAsync(job, known => known! with { Note = error.Message, PolledAt = clock.GetUtcNow() });
            return TimeSpan.FromSeconds(30);
        }
    }

    /// <summary>How long to wait before looking for the tag again, if the job may yet appear.</summary>
    private TimeSpan? GraceLeft(JobState state, IBackend backend) =>
        state.IntentAt + backend.SubmitGrace - clock.GetUtcNow() is { Ticks: > 0 } left
            ? TimeSpan.FromTicks(Math.Min(left.Ticks, TimeSpan.TicksPerMinute))
            : null;

    private async Task<TimeSpan?> PollAsync(IBackend backend, Job job, string id)
    {
        var progress = await backend.PollAsync(job, id);
        foreach (var result in (progress as JobProgress.Done)?.Results ?? [])
            await sweeps.TryPutRawAsync(job.Plan.Id, result);
        await UpdateAsync(job, known =>
            known!.Finished
                ? null
                : known with
                {
                    PolledAt = clock.GetUtcNow(),
                    Note = (progress as JobProgress.Pending)?.Note,
                    MeasuredAt = (progress as JobProgress.Done)?.MeasuredAt,
                    Failure = (progress as JobProgress.Failed)?.Cause,
                    Usage = progress.Usage,
                }
        );
        return (progress as JobProgress.Pending)?.Delay;
    }

    private async Task<JobState> UpdateAsync(Job job, Func<JobState?, JobState?> change) =>
        (await sweeps.UpdateJobAsync(job.Plan.Id, job.Index, change))!;
}
