using System.Diagnostics;
using SpamPipeline.Service.Backends;
using SpamPipeline.Service.Sweeps;

namespace SpamPipeline.Service.Stages;

/// <summary>Takes one job a step further. It is submitted once, whatever crashes or runs at the same time.</summary>
internal sealed class JobRunner(SweepStore sweeps, BackendCatalog backends, TimeProvider clock)
{
    private const string Cancelled = "It was cancelled.";

    /// <summary>A calibration that could not be submitted or asked about for this long is given up.</summary>
    private static readonly TimeSpan Patience = TimeSpan.FromHours(24);

    private static readonly TimeSpan PatienceWithResults = TimeSpan.FromHours(1);

    /// <summary>A blocked job is tried again after a tenth of the time so far, within the two bounds below.</summary>
    private const double RetriesPerWait = 10;
    private const double ShortestRetrySeconds = 30;
    private const double LongestRetrySeconds = 300;

    private static readonly TimeSpan LongestPauseBetweenSearches = TimeSpan.FromMinutes(1);

    /// <returns>When to come back, if the job needs that.</returns>
    public Task<TimeSpan?> AdvanceAsync(Job job) => ThroughOutagesAsync(job, backend => AdvanceAsync(backend, job));

    /// <returns>When to come back, if a submission may still be on its way.</returns>
    public Task<TimeSpan?> CancelAsync(Job job) => ThroughOutagesAsync(job, backend => CancelAsync(backend, job));

    private async Task<TimeSpan?> AdvanceAsync(IBackend backend, Job job)
    {
        var attempt = Guid.NewGuid().ToString("N");
        var state = await UpdateAsync(job, known =>
            known.Unclaimed ? known.ClaimedBy(attempt, clock.GetUtcNow()) : null
        );
        if (state.Finished)
            return null;
        if (state.Id is not null)
            return await FollowAsync(backend, job, state.Id);
        if (state.Attempt == attempt)
            return await SubmitAsync(backend, job, attempt);
        if (await backend.FindAsync(job) is { } foundId)
            return await FollowAsync(backend, job, foundId);

        // Someone else's intent, and no job under its tag: they may have died, or still be at it.
        if (GraceLeft(state, backend) is { } wait)
            return wait;
        if (!await TryTakeOverAsync(job, state.Attempt, attempt))
            return TimeSpan.Zero;
        return await SubmitAsync(backend, job, attempt);
    }

    /// <returns>False if the job has moved on, or another handler took it over first.</returns>
    private async Task<bool> TryTakeOverAsync(Job job, string? abandoned, string attempt)
    {
        var state = await UpdateAsync(job, known =>
            known.AwaitsSubmission && known.Attempt == abandoned ? known.ClaimedBy(attempt, clock.GetUtcNow()) : null
        );
        return state.Attempt == attempt;
    }

    private async Task<TimeSpan?> SubmitAsync(IBackend backend, Job job, string attempt) =>
        await backend.SubmitAsync(job) switch
        {
            Submission.Accepted accepted => await FollowAsync(backend, job, accepted.Id),
            Submission.Deferred deferred => await DeferAsync(job, attempt, deferred),
            Submission.Rejected rejected => await FailAsync(job, rejected.Cause),
            _ => throw new UnreachableException(),
        };

    private async Task<TimeSpan?> DeferAsync(Job job, string attempt, Submission.Deferred deferred)
    {
        if (clock.GetUtcNow() - job.Plan.PlannedAt >= Patience)
            return await FailAsync(job, $"It could not be submitted within a day: {deferred.Cause}.");
        await UpdateAsync(job, known =>
            known.Attempt == attempt ? known.Released(deferred.Cause, clock.GetUtcNow()) : null
        );
        return deferred.Delay;
    }

    private async Task<TimeSpan?> FailAsync(Job job, string cause)
    {
        await UpdateAsync(job, known => known.FailedWith(cause));
        return null;
    }

    /// <summary>Records a submitted job's id, polls it, and stores its results if it has any.</summary>
    private async Task<TimeSpan?> FollowAsync(IBackend backend, Job job, string id)
    {
        await UpdateAsync(job, known => known.Id is null ? known with { Id = id } : null);
        var progress = await backend.PollAsync(job, id);
        if (progress is JobProgress.Withheld withheld)
            return await AwaitResultsAsync(job, withheld);
        if (progress is JobProgress.Done done)
        {
            foreach (var result in done.Results)
                await sweeps.TryPutRawAsync(job.Plan.Id, result);
        }

        await UpdateAsync(job, known => known.Finished ? null : known.Polled(progress, clock.GetUtcNow()));
        return progress is JobProgress.Pending pending ? pending.Delay : null;
    }

    private async Task<TimeSpan?> AwaitResultsAsync(Job job, JobProgress.Withheld withheld)
    {
        await UpdateAsync(job, known =>
            known with
            {
                Usage = withheld.Usage ?? known.Usage,
                CompletedAt = known.CompletedAt ?? withheld.CompletedAt,
            }
        );
        return await RetryOrSetAsideAsync(job, withheld.Cause, PatienceWithResults);
    }

    /// <returns>When to try a blocked job again, or null once it has been blocked for too long.</returns>
    private async Task<TimeSpan?> RetryOrSetAsideAsync(Job job, string cause, TimeSpan patience)
    {
        var now = clock.GetUtcNow();
        var state = await UpdateAsync(job, known =>
        {
            if (known.Finished)
                return null;
            return now - known.BlockedSince >= patience
                ? known.SetAside($"{cause} Resume the sweep once that is mended; nothing is submitted twice.")
                : known.Blocked(cause, now);
        });
        if (state.Finished)
            return null;
        var waited = now - (state.BlockedSince ?? now);
        var seconds = Math.Clamp(waited.TotalSeconds / RetriesPerWait, ShortestRetrySeconds, LongestRetrySeconds);
        return TimeSpan.FromSeconds(seconds);
    }

    private async Task<TimeSpan?> CancelAsync(IBackend backend, Job job)
    {
        var state = await UpdateAsync(job, known => known.Unclaimed ? known.FailedWith(Cancelled) : null);
        if (state.Finished)
            return null;
        var id = state.Id ?? await backend.FindAsync(job);
        if (id is null && GraceLeft(state, backend) is { } wait)
            return wait;
        var usage = id is null ? null : await backend.CancelAsync(job, id);
        await UpdateAsync(job, known =>
            known.Finished ? null : known.FailedWith(Cancelled) with { Id = id, Usage = usage }
        );
        return null;
    }

    /// <summary>
    /// An outage at the provider must not use up a message's deliveries, and so fail a sweep that may be paid for.
    /// </summary>
    private async Task<TimeSpan?> ThroughOutagesAsync(Job job, Func<IBackend, Task<TimeSpan?>> step)
    {
        try
        {
            return await step(backends[job.Plan.Device.Backend]);
        }
        catch (BackendUnavailableException error)
        {
            return await RetryOrSetAsideAsync(job, error.Message, Patience);
        }
    }

    /// <summary>How long to wait before looking for the tag again, if the job may yet appear.</summary>
    private TimeSpan? GraceLeft(JobState state, IBackend backend)
    {
        var left = state.IntentAt + backend.SubmitGrace - clock.GetUtcNow();
        if (left <= TimeSpan.Zero)
            return null;
        return left < LongestPauseBetweenSearches ? left : LongestPauseBetweenSearches;
    }

    /// <summary>Changes a job's state unless the change returns null. A job without a row starts unclaimed.</summary>
    private async Task<JobState> UpdateAsync(Job job, Func<JobState, JobState?> change)
    {
        var state = await sweeps.UpdateJobAsync(job.Plan.Id, job.Index, known =>
            change(known ?? new JobState(job.Index))
        );
        return state!;
    }
}
