using SpamPipeline.Core.Protocols.Comparison;
using SpamPipeline.Core.Protocols.Readout;
using SpamPipeline.Core.Protocols.Tables;

namespace SpamPipeline.Core.Protocols.Repeat;

/// <summary>Finds δ_SP by reading each qubit several times (Khan, Norris and Viola).</summary>
internal sealed class RepeatProtocol : IProtocol
{
    public const string ProtocolName = "repeat";

    public string Name => ProtocolName;

    public string Summary => "Tells preparation errors from readout errors, by reading each qubit several times.";

    public IReadOnlyList<string> Needs => ["readout"];

    public int Reads => ReadChain.Reads;

    /// <summary>It has none of its own: the readout circuits read <see cref="GroupContext.Reads"/> times.</summary>
    public IEnumerable<GroupCircuit> Circuits(GroupContext group) => [];

    public GroupFit Fit(GroupContext group, GroupCounts counts, GroupFit fit)
    {
        if (group.Named)
            return fit;

        return BestPreparation.Of(fit.WithEachQubit(Fitted), group.Gates.QubitCount);

        QubitCalibration Fitted(QubitCalibration qubit, int bit)
        {
            var patterns = RepeatExperiment.Patterns(counts.Repeated(ReadoutProtocol.Setting), bit, group.Qubits.Count);
            return RepeatExperiment.WithRepeat(qubit, patterns, group.QubitsInSweep);
        }
    }

    public void Check(Calibration calibration)
    {
        foreach (var qubit in calibration.Qubits)
        {
            if (qubit.Repeat is { } repeat)
                RepeatCheck.Run(repeat, $"Qubit {qubit.Qubit}'s repeat");
        }
    }

    public IEnumerable<TableLayout> Tables(Calibration calibration) => RepeatTables.Of(calibration);
}
