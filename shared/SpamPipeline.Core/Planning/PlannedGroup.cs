using SpamPipeline.Core.Circuits;
using SpamPipeline.Core.Numerics;
using SpamPipeline.Core.Protocols;

namespace SpamPipeline.Core.Planning;

/// <summary>Qubits that are measured together.</summary>
/// <param name="Qubits">Usually a coupled pair, the lower first.</param>
/// <param name="Round">Groups of one round share no qubit and run at once.</param>
/// <param name="Serves">The qubits for which this group is the first choice.</param>
internal sealed record PlannedGroup(IReadOnlyList<int> Qubits, int Round, IReadOnlyList<int> Serves)
{
    /// <summary>Set if the group is one qubit of the parallel protocol. Qubits of one batch are not coupled.</summary>
    public int? Batch { get; init; }

    /// <summary>How its shots are shared among its settings; evenly if absent.</summary>
    public ShotShare? Share { get; init; }

    internal bool IsPair => Qubits.Count == 2 && !Named;

    /// <summary>A group that the user named serves no qubit: it is measured only as a whole.</summary>
    internal bool Named => Serves.Count == 0;

    public GroupContext Context(NativeGates gates, SweepSettings settings) =>
        new(Qubits, gates, settings, Named) { Batch = Batch, Share = Share };

    /// <summary>Each qubit's bit in one of the group's outcomes.</summary>
    public IEnumerable<int> BitsOf(int outcome) => Qubits.Select((_, bit) => IndexDigits.Bit(outcome, bit));
}
