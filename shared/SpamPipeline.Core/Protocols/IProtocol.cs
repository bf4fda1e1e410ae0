namespace SpamPipeline.Core;

/// <summary>An experiment in two halves: the circuits for a group of qubits, and a pure fit of their counts.</summary>
internal interface IProtocol
{
    string Name { get; }

    /// <summary>Protocols whose circuits and estimates this one builds on. They run once, however many need them.</summary>
    IReadOnlyList<string> Needs => [];

    /// <summary>Whether each qubit needs a coupled partner.</summary>
    bool UsesPairs => false;

    /// <summary>The size of the largest named group that it measures as a whole; 0 if it takes none.</summary>
    int LargestNamedGroup => 0;

    /// <summary>Refuses a calibration from outside whose part for this protocol cannot be used.</summary>
    void Check(Calibration calibration)
    {
    }

    /// <summary>Refuses settings that this protocol cannot run with.</summary>
    void Check(SweepSettings settings, Device device)
    {
    }

    IEnumerable<GroupCircuit> Circuits(GroupContext group);

    /// <summary>Adds this protocol's estimates to those of the protocols registered before it.</summary>
    GroupFit Fit(GroupContext group, GroupCounts counts, GroupFit fit);

    /// <summary>Adds what belongs to groups and not to one qubit, once every group is fitted.</summary>
    Calibration Assemble(Calibration calibration, IReadOnlyList<GroupFit> fits) => calibration;

    /// <summary>Fills in this protocol's part of a qubit from its earlier calibration, if it was not measured now.</summary>
    QubitCalibration CarryForward(QubitCalibration fresh, QubitCalibration earlier) => fresh;

    CouplerCalibration CarryForward(CouplerCalibration fresh, CouplerCalibration earlier) => fresh;

    Calibration CarryForward(Calibration fresh, Calibration earlier) => fresh;
}

/// <summary>Qubits that are measured together, and how. A named group is one that the user asked for, beside the planner's.</summary>
internal sealed record GroupContext(IReadOnlyList<int> Qubits, NativeGates Gates, SweepSettings Settings, bool Named = false)
{
    /// <summary>Whether it is two coupled qubits, each the other's ancilla.</summary>
    public bool IsPair => Qubits.Count == 2 && !Named;
}

/// <summary>One circuit on a group. It measures the group's qubits in order.</summary>
/// <param name="Setting">What it measures. The fit averages the twirls of a setting.</param>
/// <param name="Ideal">The outcome that a perfect device would give.</param>
/// <param name="Shots">Its share of the setting's shots.</param>
/// <param name="Circuit">The native gates.</param>
internal sealed record GroupCircuit(string Setting, int Ideal, long Shots, Circuit Circuit);

/// <summary>A group's estimates, with its qubits in the group's order.</summary>
internal sealed partial record GroupFit(IReadOnlyList<QubitCalibration> Qubits, CouplerCalibration? Coupler = null);
