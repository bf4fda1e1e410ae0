using SpamPipeline.Core.Circuits;

namespace SpamPipeline.Core.Protocols.Separate;

/// <summary>Yu and Wei's Figs. 1 and 10: one and two Pauli-twirled CNOTs, in both directions.</summary>
internal static class SeparateCircuits
{
    private const int MostCnots = 2;

    /// <summary>
    /// The ancilla is twirled in full for each of its two values, which takes every Pauli on the pair.
    /// </summary>
    private const int PauliCount = 2 * SweepSettings.Twirls;

    private const int BothZero = 0b00;
    private const int BothOne = 0b11;

    /// <summary>The setting with this many CNOTs, controlled by this bit of the pair.</summary>
    public static string Setting(int controlBit, int cnots) => $"cnot{controlBit}x{cnots}";

    public static IEnumerable<GroupCircuit> For(GroupContext pair)
    {
        if (!pair.IsPair)
            yield break;
        var share = pair.Share ?? ShotShare.Even;
        foreach (var (direction, controlBit) in share.ControlBits.Index())
        {
            for (var cnots = 1; cnots <= MostCnots; cnots++)
            {
                var copies = cnots == 1 ? share.OneCnot : share.TwoCnots;
                for (var pauli = 0; pauli < PauliCount; pauli++)
                {
                    var circuit = Twirled(pair, controlBit, cnots, new PauliPair(pauli));

                    // Pairs with one direction each run side by side, whichever direction that is.
                    foreach (var copy in circuit.Copies(pair, copies, Setting(direction, cnots), turn: pauli))
                        yield return copy;
                }
            }
        }
    }

    /// <summary>
    /// The first CNOT meets all 16 Paulis. The second meets them with the qubits exchanged, which makes the two
    /// twirls independent for every coherent error that commutes with the gate: over-rotation, ZZ and phase errors.
    /// The ancilla's X is left in place as its preparation in 1, and the last Z twirls the detector.
    /// </summary>
    private static GroupCircuit Twirled(GroupContext group, int controlBit, int cnots, PauliPair first)
    {
        var control = group.Qubits[controlBit];
        var target = group.Qubits[1 - controlBit];
        var circuit = group.Gates.Circuit();

        // The Pauli that undoes the previous twirl is joined with the next one.
        var pending = default(PauliPair);
        for (var i = 0; i < cnots; i++)
        {
            var twirl = i == 0 ? first : first.Exchanged;
            (pending * twirl).AddTo(circuit, control, target);
            circuit.Barrier(control, target).Cnot(control, target).Barrier(control, target);
            pending = twirl.AfterCnot;
        }

        var last = PauliPair.OnBoth(x: first.TargetX, z: first.ControlX);
        (pending * last).AddTo(circuit, control, target);
        return new GroupCircuit(
            Setting(controlBit, cnots),
            first.TargetX ? BothOne : BothZero,
            group.Settings.ShotsEach(SweepSettings.Twirls),
            circuit.Measure(group.Qubits)
        );
    }
}
