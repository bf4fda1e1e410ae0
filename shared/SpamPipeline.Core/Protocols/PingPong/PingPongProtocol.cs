using SpamPipeline.Core.Devices;
using SpamPipeline.Core.Protocols.Tables;

namespace SpamPipeline.Core.Protocols.PingPong;

/// <summary>Each qubit's over-rotation, amplified by trains of quarter turns (Landa et al., App. C).</summary>
internal sealed class PingPongProtocol : IProtocol
{
    public string Name => "pingpong";

    public string Summary => "Each pulse's over-rotation, from long trains of pulses.";

    public IReadOnlyList<string> Needs => ["readout"];

    public void Check(SweepSettings settings, Device device) => Options(settings).Check();

    public void Check(Calibration calibration)
    {
        foreach (var qubit in calibration.Qubits)
        {
            if (qubit.Pingpong is not { } result)
                continue;
            var name = $"Qubit {qubit.Qubit}'s pingpong";
            Require.That(Math.Abs(result.Theta.Value) <= Math.PI, $"{name}.theta must be an angle from -π to π.");
            Require.Rate(result.Epsilon.Value, $"{name}.epsilon");
            Require.Rate(result.FitProbability ?? 1, $"{name}.fitProbability");
        }
    }

    public SweepSettings WithDefaults(SweepSettings settings) => settings with { Pingpong = Options(settings) };

    /// <summary>The trains need no partner, so they are not run again in each round of pairs.</summary>
    public IEnumerable<OwnGroup> OwnGroups(SweepOutline sweep) =>
        sweep.SharedRounds > 1 ? sweep.Qubits.Select(qubit => new OwnGroup([qubit])) : [];

    public IEnumerable<GroupCircuit> Circuits(GroupContext group) =>
        RunsOn(group) ? Options(group.Settings).PulseCounts().Select(pulses => Build(group, pulses)) : [];

    public GroupFit Fit(GroupContext group, GroupCounts counts, GroupFit fit)
    {
        if (!RunsOn(group))
            return fit;
        var pulseCounts = Options(group.Settings).PulseCounts();
        Train[] Trains(int bit) => Array.ConvertAll(pulseCounts, pulses => Observed(counts, pulses, bit));
        return fit.WithEachQubit(
            (qubit, bit) =>
                qubit.Status == QubitStatus.Dead ? qubit : qubit with { Pingpong = PingPongFit.Of(Trains(bit)) }
        );
    }

    public IEnumerable<TableLayout> Tables(Calibration calibration) =>
        [
            TableLayout.OfQubits(
                calibration,
                qubit => qubit.Pingpong,
                "Ping-pong",
                [new("theta", "rad"), Column.Rate("epsilon")],
                fit => [fit.Theta, fit.Epsilon]
            ),
        ];

    private bool RunsOn(GroupContext group) => !group.Named || group.IsOwnOf(this);

    private static PingPongOptions Options(SweepSettings settings) => settings.Pingpong ?? new PingPongOptions();

    private static string Setting(int pulses) => FormattableString.Invariant($"pingpong {pulses}");

    private static GroupCircuit Build(GroupContext group, int pulses)
    {
        var circuit = group.Gates.Circuit();
        foreach (var qubit in group.Qubits)
            circuit.QuarterTurns(qubit, pulses);
        return new GroupCircuit(Setting(pulses), Ideal: 0, group.Settings.Shots, circuit.Measure(group.Qubits));
    }

    private static Train Observed(GroupCounts counts, int pulses, int bit)
    {
        var ones = counts.Error(Setting(pulses), bit, ideal: 0);
        return new Train(pulses, 1 - ones.Value, counts[Setting(pulses)].Sum(run => run.Counts.Shots));
    }
}
