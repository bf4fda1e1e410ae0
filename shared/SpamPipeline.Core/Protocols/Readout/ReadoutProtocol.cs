using SpamPipeline.Core.Numerics;
using SpamPipeline.Core.Protocols.Tables;

namespace SpamPipeline.Core.Protocols.Readout;

/// <summary>Each qubit's combined errors: ask for 0 and for 1, and count the wrong answers.</summary>
internal sealed class ReadoutProtocol : IProtocol
{
    public const string Setting = "readout";

    /// <summary>Protocols that promise circuits of x, barrier and measure alone.</summary>
    private static readonly string[] WithoutPhases = ["readout", "repeat", "crosstalk"];

    public string Name => "readout";

    public string Summary => "Each qubit's errors of preparation and readout, combined.";

    /// <summary>
    /// Every pair of values on two qubits, each with and without a Z before and after the preparing X. The Zs
    /// average away coherent preparation error and a non-diagonal detector (Yu and Wei, Sec. 2).
    /// </summary>
    public IEnumerable<GroupCircuit> Circuits(GroupContext group) =>
        ReadoutVariant.All.SelectMany(variant =>
            Build(group, variant).Copies(group, variant.CopiesIn(group), Setting, variant.TurnIn(group))
        );

    public GroupFit Fit(GroupContext group, GroupCounts counts, GroupFit fit) =>
        fit.WithEachQubit((qubit, bit) => WithCombinedErrors(qubit, group, counts, bit).MarkedIfDead());

    /// <summary>
    /// A bit's contrast when both qubits of its pair are asked for the same value. A CNOT circuit leaves them so, and
    /// only these states can be compared with it if the readout has crosstalk.
    /// </summary>
    public static Uncertain ContrastOfEqualStates(GroupCounts counts, int bit)
    {
        const int BothZero = 0b00;
        const int BothOne = 0b11;
        Uncertain Ones(int ideal) => counts.Mean(Setting, ideal, outcome => IndexDigits.Bit(outcome, bit));
        return Ones(BothOne) - Ones(BothZero);
    }

    public IEnumerable<TableLayout> Tables(Calibration calibration) => ErrorsTable.Of(calibration);

    private static GroupCircuit Build(GroupContext group, ReadoutVariant variant)
    {
        var circuit = group.Gates.Circuit();
        var twirled = group.Reads == 1 || !group.Settings.Protocols.All(WithoutPhases.Contains);
        var ideal = 0;
        foreach (var (bit, qubit) in group.Qubits.Index())
        {
            var value = variant.ValueAt(ReadoutVariant.Position(group, bit));
            circuit.Pauli(qubit, x: value == 1, z: twirled && variant.ZBefore);
            circuit.Barrier(qubit);
            circuit.Pauli(qubit, x: false, z: twirled && variant.ZAfter);
            ideal |= value << bit;
        }

        var shots = group.Settings.ShotsEach(SweepSettings.Twirls);
        if (group.Reads == 1)
            return new GroupCircuit(Setting, ideal, shots, circuit.Measure([.. group.Qubits]));
        return new GroupCircuit(Setting, ideal, shots, circuit.MeasureInRounds(group.Qubits, group.Reads))
        {
            Place = new CircuitPlace(Setting, variant.TurnIn(group)),
        };
    }

    private static QubitCalibration WithCombinedErrors(
        QubitCalibration qubit,
        GroupContext group,
        GroupCounts counts,
        int bit
    ) =>
        qubit with
        {
            Spam0 = Error(counts, bit, ideal: 0),
            Spam1 = Error(counts, bit, ideal: 1),
            ReadoutChecks = group.Named ? null : ReadoutTests.Of(group, counts, bit),
        };

    private static Estimate Error(GroupCounts counts, int bit, int ideal)
    {
        var error = counts.Error(Setting, bit, ideal);
        return error.Within(0, 1) with { AtBoundary = error.Value is <= 0 or >= 1 };
    }
}
