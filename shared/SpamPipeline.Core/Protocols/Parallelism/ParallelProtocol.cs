using SpamPipeline.Core.Calibrations.Results;
using SpamPipeline.Core.Protocols.Bayes;
using SpamPipeline.Core.Protocols.Tables;

namespace SpamPipeline.Core.Protocols.Parallelism;

/// <summary>Each qubit measured with all others, with those that are not its neighbours, and alone.</summary>
/// <remarks>
/// This is Landa et al.'s Sec. III A. Each qubit has a group of its own, with a batch. Circuits run side by side only
/// if their settings have one name, so a setting's name says who runs with it.
/// </remarks>
internal sealed class ParallelProtocol : IProtocol
{
    /// <summary>Every circuit runs once in each pass, so that drift shows.</summary>
    public const int Passes = 2;

    public string Name => "parallel";

    public string Summary => "Whether a qubit's errors change when others run with it.";

    public IReadOnlyList<string> Needs => ["readout"];

    public IEnumerable<OwnGroup> OwnGroups(SweepOutline sweep)
    {
        var batches = UncoupledBatches.Of(sweep.Device, sweep.Qubits);
        return sweep.Qubits.Select(qubit => new OwnGroup([qubit], batches[qubit]));
    }

    public IEnumerable<GroupCircuit> Circuits(GroupContext group) =>
        ParallelMode
            .Of(group)
            .SelectMany(_ => ParallelMode.Sequences, (mode, sequence) => Build(group, mode, sequence))
            .SelectMany(circuit => Enumerable.Repeat(circuit, Passes));

    public GroupFit Fit(GroupContext group, GroupCounts counts, GroupFit fit) =>
        group.Batch is null
            ? fit
            : fit.WithEachQubit((qubit, _) => qubit with { Parallel = ParallelFit.Of(ParallelMode.Of(group), counts) });

    public void Check(Calibration calibration)
    {
        foreach (var qubit in calibration.Qubits)
        {
            if (qubit.Parallel is not { } parallel)
                continue;
            var name = $"Qubit {qubit.Qubit}'s parallel";
            Require.Rate(parallel.AgreementProbability, $"{name}.agreementProbability");
            Require.Rate(parallel.SteadyProbability, $"{name}.steadyProbability");
            CheckMode(parallel.Together, $"{name}.together");
            CheckMode(parallel.Grouped, $"{name}.grouped");
            CheckMode(parallel.Alone, $"{name}.alone");
        }
    }

    public IEnumerable<TableLayout> Tables(Calibration calibration) => ParallelTable.Of(calibration);

    private static void CheckMode(ModeEstimates mode, string name)
    {
        Require.Rate(mode.Spam0.Value, $"{name}.spam0");
        Require.Rate(mode.Spam1.Value, $"{name}.spam1");
    }

    private static GroupCircuit Build(GroupContext group, ParallelMode mode, BayesSequence sequence)
    {
        var qubit = group.Qubits[0];
        var circuit = group.Gates.Circuit();
        if (sequence.Readout is { } value)
            circuit.Pauli(qubit, x: value == 1, z: false);
        else
            sequence.AddTo(circuit, qubit);
        var shots = group.Settings.ShotsEach(Passes);
        return new GroupCircuit(mode.Setting(sequence), sequence.Readout ?? 0, shots, circuit.Measure(qubit));
    }
}
