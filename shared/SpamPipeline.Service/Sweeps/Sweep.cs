using SpamPipeline.Core.Planning;
using SpamPipeline.Service.Backends;

namespace SpamPipeline.Service.Sweeps;

internal enum SweepStatus
{
    Planned,
    Waiting,
    Fitting,
    Completed,
    Partial,
    Failed,
    Cancelled,
}

/// <summary>The part of a sweep that changes.</summary>
internal record Sweep
{
    public required string Id { get; init; }

    public required string Device { get; init; }

    public SweepStatus Status { get; init; }

    public required IReadOnlyList<string> Protocols { get; init; }

    public required long Shots { get; init; }

    public required long Seed { get; init; }

    public required SweepCost Cost { get; init; }

    public required DateTimeOffset CreatedAt { get; init; }

    /// <summary>Set once the counts are in and split by group.</summary>
    public DateTimeOffset? MeasuredAt { get; init; }

    /// <summary>How often it has been refitted.</summary>
    public int Revision { get; init; }

    /// <summary>What its refits have changed.</summary>
    public RefitRequest? Refit { get; init; }

    public string? CalibrationId { get; init; }

    /// <summary>Why it failed or is partial.</summary>
    public string? Error { get; init; }

    /// <summary>Set just before its calibration is published. From then on it cannot be cancelled.</summary>
    public bool? Publishing { get; init; }

    internal bool Finished => Status >= SweepStatus.Completed;
}

/// <summary>Says that a stage has finished with a group, and why if it failed.</summary>
internal sealed record GroupMark(int Group, string? Failure = null);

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

    internal bool Finished => MeasuredAt is not null || Failure is not null;
}

/// <summary>Says that an external circuit's counts are stored.</summary>
internal sealed record Receipt(string Circuit, DateTimeOffset ReceivedAt, DateTimeOffset? MeasuredAt = null);

internal sealed record DeadLetter(string Queue, string MessageId, string Cause, DateTimeOffset At);

/// <summary>An unfinished sweep, and when it was last seen to move.</summary>
internal sealed record ActiveSweep(
    string Id,
    string Device,
    DateTimeOffset Since,
    string Progress = "",
    int Resumes = 0
);
