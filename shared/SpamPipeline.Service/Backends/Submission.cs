namespace SpamPipeline.Service.Backends;

/// <summary>What came of a submission, when that is certain.</summary>
internal abstract record Submission
{
    public sealed record Accepted(string Id) : Submission;

    /// <summary>Not submitted, but it may be later.</summary>
    public sealed record Deferred(TimeSpan Delay, string Cause) : Submission;

    public sealed record Rejected(string Cause) : Submission;
}
