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
    /// <inheritdoc cref="OwnGroup.Batch"/>
    public int? Batch { get; init; }

    /// <summary>How its shots are shared among its settings; evenly if absent.</summary>
    public ShotShare? Share { get; init; }

    /// <summary>Those of the sweep's protocols that run on it; all if absent.</summary>
    public IReadOnlyList<string>? Protocols { get; init; }

    internal bool IsPair => Qubits.Count == 2 && !Named;

    /// <summary>
    /// A group that the user named, or a protocol's own, serves no qubit: it is measured only as a whole.
    /// </summary>
    internal bool Named => Serves.Count == 0;

    public GroupContext Context(NativeGates gates, SweepSettings settings) =>
        new(Qubits, gates, settings, Named)
        {
            Batch = Batch,
            Share = Share,
            Protocols = Protocols,
        };

    /// <summary>The qubit in each bit of a circuit that reads the group so many times; once if null.</summary>
    public IEnumerable<int> Measured(int? reads) => Enumerable.Repeat(Qubits, reads ?? 1).SelectMany(qubits => qubits);

    /// <summary>The bits of a circuit that first reads this outcome, or else this prepared string.</summary>
    public IEnumerable<int> BitsOf(int outcome, int? reads, bool? flipped, string? prepared)
    {
        if (prepared is not null)
            return prepared.Reverse().Select(digit => digit - '0');
        var readsBeforeFlip = flipped is true ? Circuit.ReadsBeforeFlip(reads ?? 1) : int.MaxValue;
        int OutcomeOf(int read) => read < readsBeforeFlip ? outcome : ~outcome;
        return Measured(reads).Select((_, bit) => IndexDigits.Bit(OutcomeOf(bit / Qubits.Count), bit % Qubits.Count));
    }
}
