namespace SpamPipeline.Service.Backends;

/// <summary>What a provider charged for a job. It can still change unless it is final.</summary>
internal sealed record JobUsage(double? Seconds, double? ResourceUnits, bool Final);

internal abstract record JobProgress
{
    public JobUsage? Usage { get; init; }

    /// <summary>Not finished. Without a delay, it is not polled again until something wakes the sweep.</summary>
    public sealed record Pending(TimeSpan? Delay, string Note) : JobProgress;

    /// <summary>Finished, with the results that are not in the store yet.</summary>
    public sealed record Done(IEnumerable<CircuitResult> Results, DateTimeOffset MeasuredAt) : JobProgress;

    /// <summary>It may have results, but they cannot be had now. The time is known if it has completed.</summary>
    public sealed record Withheld(string Cause, DateTimeOffset? CompletedAt = null) : JobProgress;

    public sealed record Failed(string Cause) : JobProgress;
}
