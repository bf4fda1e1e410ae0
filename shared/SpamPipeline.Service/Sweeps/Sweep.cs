using SpamPipeline.Core.Planning;
using SpamPipeline.Core.Requests;
using SpamPipeline.Core.Text;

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

    /// <summary>When its device's retention setting removed its counts.</summary>
    public DateTimeOffset? CountsDroppedAt { get; init; }

    /// <summary>What its shots were expected to buy.</summary>
    public SweepForecast? Forecast { get; init; }

    internal bool Finished => Status >= SweepStatus.Completed;

    internal void CheckHasCounts()
    {
        if (CountsDroppedAt is not { } time)
            return;
        throw RefusedException.Conflict(
            $"The counts of the sweep {Id} were removed at {UtcTimeConverter.Format(time)} by its device's "
                + "retention setting, so it cannot be fitted again. Run a new sweep."
        );
    }

    /// <summary>Whether work that was asked for at a revision is still wanted.</summary>
    public bool IsOpenAt(int revision) => !Finished && Revision == revision;

    public bool IsFittingAt(int revision) => Status == SweepStatus.Fitting && Revision == revision;

    /// <summary>Its next revision, which starts from the counts if it has them.</summary>
    public Sweep Reopened(RefitRequest? refit) =>
        this with
        {
            Status = MeasuredAt is null ? SweepStatus.Planned : SweepStatus.Fitting,
            Revision = Revision + 1,
            Refit = refit,
            Error = null,
        };
}

/// <summary>Says that a stage has finished with a group, and why if it failed.</summary>
internal sealed record GroupMark(int Group, string? Failure = null)
{
    internal bool Failed => Failure is not null;
}

/// <summary>Says that an external circuit's counts are stored.</summary>
internal sealed record Receipt(string Circuit, DateTimeOffset ReceivedAt, DateTimeOffset? MeasuredAt = null);

internal sealed record DeadLetter(string Queue, string MessageId, string Cause, DateTimeOffset At);
