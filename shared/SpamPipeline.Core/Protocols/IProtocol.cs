using System.Collections.ObjectModel;
using SpamPipeline.Core.Devices;
using SpamPipeline.Core.Protocols.Tables;

namespace SpamPipeline.Core.Protocols;

/// <summary>An experiment in two halves: the circuits for a group of qubits, and a pure fit of their counts.</summary>
internal interface IProtocol
{
    const string UsualAdvice =
        "Its pulses may be off, or it drifted during the sweep. Recalibrate them, and sweep again.";

    string Name { get; }

    /// <summary>What it measures, in one sentence.</summary>
    string Summary { get; }

    /// <summary>
    /// Protocols whose circuits and estimates this one builds on. They run once, however many need them.
    /// </summary>
    IReadOnlyList<string> Needs => [];

    /// <summary>What it needs in a sweep that names these protocols.</summary>
    IReadOnlyList<string> NeedsBeside(IReadOnlyList<string> named) => Needs;

    /// <summary>Whether each qubit needs a coupled partner.</summary>
    bool UsesPairs => false;

    /// <summary>How many times it has the readout circuits read each qubit.</summary>
    int Reads => 1;

    /// <summary>The size of the largest named group that it measures as a whole; 0 if it takes none.</summary>
    int LargestNamedGroup => 0;

    /// <summary>The likely cause and the remedy, when its model does not fit.</summary>
    string PoorFitAdvice => UsualAdvice;

    /// <summary>The numbers that a sweep may set under its name in <see cref="SweepSettings.Options"/>.</summary>
    IReadOnlyDictionary<string, double> Defaults => ReadOnlyDictionary<string, double>.Empty;

    /// <summary>The settings with its own defaults written out, since a later release may have others.</summary>
    SweepSettings WithDefaults(SweepSettings settings) => settings.WithOptions(Name, Defaults);

    /// <summary>
    /// Groups that share no qubit, and run in a round of their own for this protocol alone. If it has none, it runs on
    /// the groups that the sweep's protocols share.
    /// </summary>
    IEnumerable<OwnGroup> OwnGroups(SweepOutline sweep) => [];

    /// <summary>Refuses a calibration from outside whose part for this protocol cannot be used.</summary>
    void Check(Calibration calibration) { }

    /// <summary>Refuses settings that this protocol cannot run with.</summary>
    void Check(SweepSettings settings, Device device) { }

    IEnumerable<GroupCircuit> Circuits(GroupContext group);

    /// <summary>Adds this protocol's estimates to those of the protocols registered before it.</summary>
    GroupFit Fit(GroupContext group, GroupCounts counts, GroupFit fit);

    /// <summary>Adds what belongs to groups and not to one qubit, once every group is fitted.</summary>
    Calibration Assemble(Calibration calibration, IReadOnlyList<GroupFit> fits) => calibration;

    /// <summary>Its results in a calibration. A table without rows is not shown.</summary>
    IEnumerable<TableLayout> Tables(Calibration calibration);
}
