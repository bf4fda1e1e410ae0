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
    /// <summary>For one of the parallel protocol's qubits, the number of its batch of uncoupled qubits.</summary>
    public int? Batch { get; init; }

    /// <summary>Whether it is two coupled qubits, each the other's ancilla.</summary>
    public bool IsPair => Qubits.Count == 2 && !Named;
}

/// <summary>One circuit on a group. It measures the group's qubits in order.</summary>
/// <param name="Setting">What it measures. The fit averages the twirls of a setting.</param>
/// <param name="Ideal">The outcome that a perfect device would give.</param>
/// <param name="Shots">Its share of the setting's shots.</param>
/// <param name="Circuit">The native gates.</param>
internal sealed record GroupCircuit(string Setting, int Ideal, long Shots, Circuit Circuit);
