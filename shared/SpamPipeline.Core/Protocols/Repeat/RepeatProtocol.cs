using SpamPipeline.Core.Numerics;
using SpamPipeline.Core.Protocols.Comparison;

namespace SpamPipeline.Core.Protocols.Repeat;

/// <summary>Finds δ_SP by reading each qubit several times (Khan, Norris and Viola).</summary>
internal sealed class RepeatProtocol : IProtocol
{
    public const string ProtocolName = "repeat";

    public string Name => ProtocolName;

    public IReadOnlyList<string> Needs => ["readout"];

    /// <summary>It has none of its own: the readout circuits read <see cref="GroupContext.Reads"/> times.</summary>
    public IEnumerable<GroupCircuit> Circuits(GroupContext group) => [];

    public GroupFit Fit(GroupContext group, GroupCounts counts, GroupFit fit)
    {
        if (group.Named)
            return fit;
        var qubitsTested = group.Settings.Qubits?.Count ?? group.Gates.QubitCount;
        return BestPreparation.Of(fit.WithEachQubit(Fitted), group.Gates.QubitCount);

        QubitCalibration Fitted(QubitCalibration qubit, int bit)
        {
            var runs = counts.Repeated.Select(run => (IndexDigits.Bit(run.Ideal, bit), run.Counts));
            var patterns = RepeatExperiment.Patterns([.. runs], bit, group.Qubits.Count);
            return RepeatExperiment.WithRepeat(qubit, patterns, qubitsTested);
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
}
