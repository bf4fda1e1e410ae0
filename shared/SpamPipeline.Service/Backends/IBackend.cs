using SpamPipeline.Core.Circuits;
using SpamPipeline.Core.Planning;
using SpamPipeline.Service.Devices;

namespace SpamPipeline.Service.Backends;

/// <summary>A device-wide circuit, as the circuits of its groups.</summary>
internal sealed record JobCircuit(string Id, long Shots, IReadOnlyList<Circuit> Parts);

/// <summary>Circuits that are submitted together.</summary>
/// <param name="Plan">The sweep.</param>
/// <param name="Index">The job's place in the sweep.</param>
/// <param name="Packed">Its circuits' ids, shots and parts.</param>
/// <param name="LoadCircuits">Loads their gates, which most polls do not need.</param>
internal sealed record Job(
    SweepPlan Plan,
    int Index,
    IReadOnlyList<PackedCircuit> Packed,
    Func<Task<IReadOnlyList<JobCircuit>>> LoadCircuits
)
{
    /// <summary>The same at every attempt, so that a job whose id was lost can be found.</summary>
    public string Tag => FormattableString.Invariant($"spam-{Plan.Id}-{Index}");
}

/// <summary>One circuit's counts: whole, or one for each of its parts.</summary>
internal sealed record CircuitResult(string Id, IReadOnlyList<Counts> Counts);

/// <summary>What came of a submission, when that is certain.</summary>
internal abstract record Submission
{
    public sealed record Accepted(string Id) : Submission;

    /// <summary>Not submitted, but it may be later.</summary>
    public sealed record Deferred(TimeSpan Delay, string Cause) : Submission;

    public sealed record Rejected(string Cause) : Submission;
}

/// <summary>What a provider charged for a job. It can still change unless it is final.</summary>
internal sealed record JobUsage(double? Seconds, double? ResourceUnits, bool Final);

internal abstract record JobProgress
{
    public JobUsage? Usage { get; init; }

    /// <summary>Not finished. Without a delay, it is not polled again until something wakes the sweep.</summary>
    public sealed record Pending(TimeSpan? Delay, string Note) : JobProgress;

    /// <summary>Finished, with the results that are not in the store yet.</summary>
    public sealed record Done(IEnumerable<CircuitResult> Results, DateTimeOffset MeasuredAt) : JobProgress;

    public sealed record Failed(string Cause) : JobProgress;
}

/// <summary>Something that runs circuits. The defaults suit one that has nothing to submit to.</summary>
internal interface IBackend
{
    string Name { get; }

    JobLimits Limits => new();

    /// <summary>How long a submission that began may take to become visible to <see cref="FindAsync"/>.</summary>
    TimeSpan SubmitGrace => TimeSpan.Zero;

    /// <summary>Checks this backend's settings, and brings the layout up to date.</summary>
    Task<RegisteredDevice> ResolveAsync(RegisteredDevice device);

    /// <summary>The id of the job with this tag, if it was submitted.</summary>
    Task<string?> FindAsync(Job job) => Task.FromResult<string?>(null);

    /// <summary>The errors that the device's owner reports, which cost no machine time.</summary>
    Task<Calibration> ReportedAsync(RegisteredDevice device) =>
        throw new InvalidInputException($"The {Name} backend reports no errors of its own; only ibm does.");

    /// <summary>Submits a job. An exception leaves it unknown whether that happened.</summary>
    Task<Submission> SubmitAsync(Job job) => Task.FromResult<Submission>(new Submission.Accepted(job.Tag));

    Task<JobProgress> PollAsync(Job job, string id);

    Task<JobUsage?> CancelAsync(Job job, string id) => Task.FromResult<JobUsage?>(null);
}
