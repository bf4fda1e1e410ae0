using SpamPipeline.Core.Circuits;
using SpamPipeline.Core.Devices;
using SpamPipeline.Core.Numerics;
using SpamPipeline.Core.Protocols.Comparison;

namespace SpamPipeline.Core.Protocols.Repeat;

/// <summary>The circuits and the fit of repeated reads, for a sweep or for a job that has none.</summary>
internal static class RepeatExperiment
{
    /// <summary>The value that each setting asks for, in the order in which the fit takes their patterns.</summary>
    public static IReadOnlyList<int> Settings { get; } = [0, 1];

    /// <summary>One setting on all these qubits at once.</summary>
    public static Circuit CircuitOf(int setting, IReadOnlyList<int> qubits)
    {
        var circuit = new NativeGates(new Device()).Circuit();
        foreach (var qubit in qubits)
            circuit.Pauli(qubit, x: setting == 1, z: false);
        return circuit.MeasureInRounds(qubits, ReadChain.Reads);
    }

    /// <summary>One qubit's counts by the cells of a <see cref="ReadChain"/>.</summary>
    /// <param name="runs">The counts of circuits with repeated reads, each with what it was asked for.</param>
    /// <param name="place">Its place among their qubits.</param>
    /// <param name="qubitCount">How many qubits they read.</param>
    public static double[] Patterns(IReadOnlyList<(int Setting, Counts Counts)> runs, int place, int qubitCount)
    {
        if (runs.Count == 0 || runs.Any(run => run.Counts.Width != ReadChain.Reads * qubitCount))
            throw new InvalidOperationException("The counts lack the repeated reads.");
        int[] ownBits = [.. Enumerable.Range(0, ReadChain.Reads).Select(read => read * qubitCount + place)];
        var cells = new double[ReadChain.Cells];
        foreach (var (setting, counts) in runs)
        {
            foreach (var (pattern, count) in counts.Marginal(ownBits).Outcomes.ToDense().Index())
                cells[setting * ReadChain.Patterns + pattern] += count;
        }

        return cells;
    }

    /// <summary>The patterns of one bit of a group, from a sweep's circuits.</summary>
    public static double[] Patterns(IEnumerable<Observation> runs, int bit, int qubitCount) =>
        Patterns([.. runs.Select(run => (IndexDigits.Bit(run.Ideal, bit), run.Counts))], bit, qubitCount);

    /// <summary>All of a qubit's errors from its patterns alone.</summary>
    /// <param name="qubit">The physical qubit.</param>
    /// <param name="patterns">With shots of both settings.</param>
    /// <param name="qubitsTested">How many qubits share the allowance of false alarms.</param>
    public static QubitCalibration Fit(int qubit, double[] patterns, int qubitsTested)
    {
        Estimate CombinedError(int asked) =>
            Estimate.OfRate(ReadChain.ShareOfWrongFirstReads(patterns, asked), (long)ReadChain.Shots(patterns, asked));
        var combined = new QubitCalibration
        {
            Qubit = qubit,
            Spam0 = CombinedError(0),
            Spam1 = CombinedError(1),
        };
        var fitted = WithRepeat(combined.MarkedIfDead(), patterns, qubitsTested);
        return BestPreparation.Of(new GroupFit([fitted]), qubitsTested).Qubits[0];
    }

    /// <summary>Adds what the patterns show to a qubit that has the combined errors of their first reads.</summary>
    public static QubitCalibration WithRepeat(QubitCalibration qubit, double[] patterns, int qubitsTested) =>
        qubit.Status == QubitStatus.Dead ? qubit : qubit with { Repeat = RepeatFit.Of(qubit, patterns, qubitsTested) };
}
