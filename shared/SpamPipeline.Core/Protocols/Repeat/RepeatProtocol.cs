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
            if (qubit.Status == QubitStatus.Dead)
                return qubit;
            var repeat = RepeatFit.Of(qubit, Patterns(counts.Repeated, bit, group.Qubits.Count), qubitsTested);
            return qubit with { Repeat = repeat };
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

    /// <summary>One qubit's counts by the cells of a <see cref="ReadChain"/>.</summary>
    private static double[] Patterns(IReadOnlyList<Observation> runs, int bit, int groupSize)
    {
        if (runs.Count == 0 || runs.Any(run => run.Counts.Width != ReadChain.Reads * groupSize))
            throw new InvalidOperationException("The counts lack the repeated reads.");
        int[] ownBits = [.. Enumerable.Range(0, ReadChain.Reads).Select(read => read * groupSize + bit)];
        var cells = new double[ReadChain.Cells];
        foreach (var run in runs)
        {
            var first = IndexDigits.Bit(run.Ideal, bit) * ReadChain.Patterns;
            foreach (var (pattern, count) in run.Counts.Marginal(ownBits).Outcomes.ToDense().Index())
                cells[first + pattern] += count;
        }

        return cells;
    }
}
