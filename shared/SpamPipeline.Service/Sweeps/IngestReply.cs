namespace SpamPipeline.Service.Sweeps;

internal sealed record IngestReply(string Id, int Accepted, int Duplicates, int Remaining)
{
    public required InputSummary Input { get; init; }

    public required IReadOnlyList<Warning> Warnings { get; init; }
}
