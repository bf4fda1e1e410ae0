using SpamPipeline.Core.Circuits;

namespace SpamPipeline.Core.Protocols.Separate;

/// <summary>Yu and Wei's Figs. 1 and 10: one and two Pauli-twirled CNOTs, in both directions.</summary>
internal static class SeparateCircuits
{
    /// <summary>The setting with this many CNOTs, controlled by this bit of the pair.</summary>
    public static string Setting(int controlBit, int cnots) => $"cnot{controlBit}x{cnots}";

    public static IEnumerable<GroupCircuit> For(GroupContext pair) =>
        from controlBit in Enumerable.Range(0, pair.IsPair ? 2 : 0)
        from cnots in Enumerable.Range(1, 2)
        from twirl in Enumerable.Range(0, 2 * SweepSettings.Twirls)
        select Twirled(pair, controlBit, cnots, twirl);

    /// <summary>
    /// The first CNOT meets all 16 Paulis. The second meets them with the qubits exchanged, which makes the two
    /// twirls independent for every coherent error that commutes with the gate: over-rotation, ZZ and phase errors.
    /// The ancilla's X is left in place as its preparation in 1, and the last Z twirls the detector.
    /// </summary>
    private static GroupCircuit Twirled(GroupContext group, int controlBit, int cnots, int index)
    {
        var (control, target) = (group.Qubits[controlBit], group.Qubits[1 - controlBit]);
        var first = new PauliPair(index);
        var circuit = group.Gates.Circuit();
        var pending = default(PauliPair);
        for (var i = 0; i < cnots; i++)
        {
            var twirl = i == 0 ? first : first.Exchanged;
            (pending * twirl)
                .AddTo(circuit, control, target)
                .Barrier(control, target)
                .Cnot(control, target)
                .Barrier(control, target);
            pending = twirl.AfterCnot;
        }

        var last = PauliPair.OnBoth(x: first.TargetX, z: first.ControlX);
        (pending * last).AddTo(circuit, control, target);
        return new GroupCircuit(
            Setting(controlBit, cnots),
            first.TargetX ? 3 : 0,
            group.Settings.ShotsEach(SweepSettings.Twirls),
            circuit.Measure(group.Qubits)
        );
    }
}
