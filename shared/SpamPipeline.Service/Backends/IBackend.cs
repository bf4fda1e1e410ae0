using SpamPipeline.Core.Definitions;
using SpamPipeline.Core.Planning;

namespace SpamPipeline.Service.Backends;

/// <summary>Something that runs circuits. The defaults suit one that has nothing to submit to.</summary>
internal interface IBackend
{
    string Name { get; }

    JobLimits Limits => new();

    /// <summary>How long a submission that began may take to become visible to <see cref="FindAsync"/>.</summary>
    TimeSpan SubmitGrace => TimeSpan.Zero;

    /// <summary>Checks this backend's settings, and brings the layout up to date.</summary>
    Task<DeviceDefinition> ResolveAsync(DeviceDefinition device);

    /// <summary>The id of the job with this tag, if it was submitted.</summary>
    Task<string?> FindAsync(Job job) => Task.FromResult<string?>(null);

    /// <summary>The errors that the device's owner reports, which cost no machine time.</summary>
    Task<Calibration> ReportedAsync(DeviceDefinition device) =>
        throw new InvalidInputException($"The {Name} backend reports no errors of its own; only ibm does.");

    /// <summary>Submits a job. An exception leaves it unknown whether that happened.</summary>
    Task<Submission> SubmitAsync(Job job) => Task.FromResult<Submission>(new Submission.Accepted(job.Tag));

    Task<JobProgress> PollAsync(Job job, string id);

    Task<JobUsage?> CancelAsync(Job job, string id) => Task.FromResult<JobUsage?>(null);
}
