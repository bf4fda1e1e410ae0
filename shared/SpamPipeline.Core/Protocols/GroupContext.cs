using SpamPipeline.Core.Circuits;

namespace SpamPipeline.Core.Protocols;

/// <summary>
/// Qubits that are measured together, and how. A named group is one that the user asked for, beside the planner's.
/// </summary>
internal sealed record GroupContext(
    IReadOnlyList<int> Qubits,
    NativeGates Gates,
    SweepSettings Settings,
    bool Named = false
)
{
    /// <inheritdoc cref="OwnGroup.Batch"/>
    public int? Batch { get; init; }

    /// <summary>Whether it is two coupled qubits, each the other's ancilla.</summary>
    public bool IsPair => Qubits.Count == 2 && !Named;

    /// <summary>How its shots are shared among its settings; evenly if absent.</summary>
    public ShotShare? Share { get; init; }

    /// <summary>Those of the sweep's protocols that run on it; all if absent.</summary>
    public IReadOnlyList<string>? Protocols { get; init; }

    /// <summary>How many times its readout circuits read each qubit.</summary>
    public int Reads => Named ? 1 : Settings.Reads;

    /// <summary>How many qubits share the allowance of false alarms.</summary>
    public int QubitsInSweep => Settings.Qubits?.Count ?? Gates.QubitCount;

    public bool IsOwnOf(IProtocol protocol) => Protocols is [var only] && only == protocol.Name;
}

/// <summary>One circuit on a group. It measures the group's qubits in order, once or several times over.</summary>
/// <param name="Setting">What it measures. The fit averages the twirls of a setting.</param>
/// <param name="Ideal">The outcome that a perfect device would give in one read.</param>
/// <param name="Shots">Its share of the setting's shots.</param>
/// <param name="Circuit">The native gates.</param>
internal sealed record GroupCircuit(string Setting, int Ideal, long Shots, Circuit Circuit)
{
    /// <summary>Where it runs in its round, if that does not follow from its setting and its order.</summary>
    public CircuitPlace? Place { get; init; }

    /// <summary>The ideal outcome of a whole group, which no number can hold. Bit 0 is at the right.</summary>
    public string? Prepared { get; init; }

    /// <summary>How many times it reads each qubit; null if once, as stored plans have it.</summary>
    internal int? Reads =>
        Circuit.Measured.Count(qubit => qubit == Circuit.Measured[0]) is > 1 and var reads ? reads : null;

    /// <summary>True if an X comes halfway through its reads, and else null, as stored plans have it.</summary>
    internal bool? Flipped => Circuit.Flipped.Count > 0 ? true : null;

    public Observation Observed(Counts counts) => new(Setting, Ideal, counts, Prepared);

    /// <summary>Each copy has a track of its own, so that a slow drift touches every setting alike.</summary>
    public IEnumerable<GroupCircuit> Copies(GroupContext group, int count, string track, int turn) =>
        group.Share is null
            ? [this]
            : Enumerable.Range(0, count).Select(copy => this with { Place = new($"{track}/{copy}", turn) });
}

/// <summary>Groups' circuits with the same place run side by side.</summary>
/// <param name="Track">A series of circuits. A round runs one circuit of each track in turn.</param>
/// <param name="Turn">The circuit's place in that series, from 0.</param>
internal sealed record CircuitPlace(string Track, int Turn);
