using SpamPipeline.Core.Protocols.Bayes;
using static System.FormattableString;

namespace SpamPipeline.Core.Protocols.Parallelism;

/// <summary>A way to run a qubit's circuits: beside those of all the qubits whose mode has the same name.</summary>
internal sealed record ParallelMode(string Name)
{
    public static BayesSequence Flip { get; } = BayesSequence.HalfTurn(BayesOptions.OfSpamAlone);

    /// <summary>Landa's Eq. 12.</summary>
    public static IReadOnlyList<BayesSequence> Sequences { get; } = BayesSequence.For(BayesOptions.OfSpamAlone);

    /// <summary>Together, grouped and alone; or none, if the group is not one of the comparison's.</summary>
    public static ParallelMode[] Of(GroupContext group) =>
        group.Batch is { } batch
            ? [new("together"), new(Invariant($"batch {batch}")), new(Invariant($"qubit {group.Qubits[0]}"))]
            : [];

    public string Setting(BayesSequence sequence) => $"parallel {Name} {sequence.Name}";
}
