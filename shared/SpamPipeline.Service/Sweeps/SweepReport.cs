using System.Diagnostics.CodeAnalysis;
using System.Text.Json.Serialization;

namespace SpamPipeline.Service.Sweeps;

internal sealed record SweepProgress(int Groups, int GroupsReady, int GroupsFitted, int Circuits, int CircuitsDone);

internal sealed record GroupFailure(IReadOnlyList<int> Qubits, string Cause);

/// <summary>A sweep with its progress and its problems.</summary>
internal sealed record SweepReport : Sweep
{
    [SetsRequiredMembers]
    public SweepReport(Sweep sweep)
        : base(sweep) { }

    [JsonPropertyOrder(1)]
    public SweepProgress Progress { get; init; } = new(0, 0, 0, 0, 0);

    [JsonPropertyOrder(1)]
    public IReadOnlyList<JobState> Jobs { get; init; } = [];

    [JsonPropertyOrder(1)]
    public double? ChargedSeconds =>
        Jobs.Any(job => job.Usage?.Seconds is not null) ? Jobs.Sum(job => job.Usage?.Seconds) : null;

    [JsonPropertyOrder(1)]
    public IReadOnlyList<GroupFailure> Failures { get; init; } = [];

    [JsonPropertyOrder(1)]
    public IReadOnlyList<DeadLetter> DeadLetters { get; init; } = [];
}
