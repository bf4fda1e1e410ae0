using SpamPipeline.Core.Circuits;
using SpamPipeline.Core.Planning;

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

    public double EstimatedSeconds => Plan.Tariff.SecondsOfJob(Packed);
}

/// <summary>One circuit's counts: whole, or one for each of its parts.</summary>
internal sealed record CircuitResult(string Id, IReadOnlyList<Counts> Counts);
