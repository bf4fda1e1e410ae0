using SpamPipeline.Service.Backends;

namespace SpamPipeline.Service.Sweeps;

/// <summary>A job's progress. It is written before the job is submitted.</summary>
internal sealed record JobState(int Index)
{
    /// <summary>Names the handler that set out to submit it; absent while it is certain that none has.</summary>
    public string? Attempt { get; init; }

    public DateTimeOffset IntentAt { get; init; }

    public JobUsage? Usage { get; init; }

    /// <summary>The backend's id for it.</summary>
    public string? Id { get; init; }

    public DateTimeOffset? PolledAt { get; init; }

    public string? Note { get; init; }

    /// <summary>Set once its results are stored.</summary>
    public DateTimeOffset? MeasuredAt { get; init; }

    public string? Failure { get; init; }

    /// <summary>Since when the backend has neither moved it on nor said how it stands.</summary>
    public DateTimeOffset? BlockedSince { get; init; }

    /// <summary>When it completed, at the latest, if its results could not be had then.</summary>
    public DateTimeOffset? CompletedAt { get; init; }

    /// <summary>Set if it was given up while it may have results, which resuming its sweep asks for again.</summary>
    public bool? Resumable { get; init; }

    internal bool Finished => MeasuredAt is not null || Failure is not null;

    /// <summary>Whether it has yet to be submitted, as far as the store knows.</summary>
    internal bool AwaitsSubmission => Id is null && !Finished;

    /// <summary>Whether it is certain that nobody is submitting it.</summary>
    internal bool Unclaimed => AwaitsSubmission && Attempt is null;

    public JobState ClaimedBy(string attempt, DateTimeOffset now) => this with { Attempt = attempt, IntentAt = now };

    /// <summary>Gives up the claim, since the submission certainly did not happen.</summary>
    public JobState Released(string cause, DateTimeOffset now) =>
        this with
        {
            Attempt = null,
            Note = cause,
            PolledAt = now,
            BlockedSince = null,
        };

    public JobState FailedWith(string cause) => this with { Failure = cause, Note = null };

    public JobState Blocked(string cause, DateTimeOffset now) =>
        this with
        {
            Note = cause,
            PolledAt = now,
            BlockedSince = BlockedSince ?? now,
        };

    public JobState SetAside(string cause) => FailedWith(cause) with { Resumable = true };

    public JobState Resumed() => this with { Failure = null, Resumable = null, BlockedSince = null };

    public JobState Polled(JobProgress progress, DateTimeOffset now) =>
        this with
        {
            PolledAt = now,
            Note = progress is JobProgress.Pending pending ? pending.Note : null,
            MeasuredAt = progress is JobProgress.Done done ? Earliest(done.MeasuredAt) : null,
            Failure = progress is JobProgress.Failed failed ? failed.Cause : null,
            Usage = progress.Usage ?? Usage,
            BlockedSince = null,
        };

    /// <summary>
    /// What was charged. A job that was submitted and has no final charge counts as at least its estimate.
    /// </summary>
    public double SpentSeconds(double estimate)
    {
        if (Usage is { Final: true, Seconds: { } charged })
            return charged;
        var mayExist = Id is not null || Resumable is true;
        if (!mayExist)
            return 0;
        return Math.Max(estimate, Usage?.Seconds ?? 0);
    }

    private DateTimeOffset Earliest(DateTimeOffset measuredAt) =>
        CompletedAt is { } seen && seen < measuredAt ? seen : measuredAt;
}
