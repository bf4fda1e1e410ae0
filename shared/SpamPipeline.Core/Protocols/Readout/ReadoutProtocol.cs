namespace SpamPipeline.Core.Protocols.Readout;

/// <summary>Each qubit's combined errors: ask for 0 and for 1, and count the wrong answers.</summary>
internal sealed class ReadoutProtocol : IProtocol
{
    public const string Setting = "readout";

    public string Name => "readout";

    /// <summary>
    /// Every pair of values on two qubits, each with and without a Z before and after the preparing X. The Zs
    /// average away coherent preparation error and a non-diagonal detector (Yu and Wei, Sec. 2).
    /// </summary>
    public IEnumerable<GroupCircuit> Circuits(GroupContext group)
    {
        for (var index = 0; index < 2 * SweepSettings.Twirls; index++)
        {
            var (circuit, ideal) = (group.Gates.Circuit(), 0);
            foreach (var (bit, qubit) in group.Qubits.Index())
            {
                // Lone qubits alternate by number, so that neighbours do not always hold the same value.
                var value = index >> (group.Qubits.Count == 1 ? qubit : bit) % 2 & 1;
                circuit
                    .Pauli(qubit, x: value == 1, z: (index & 4) != 0)
                    .Barrier(qubit)
                    .Pauli(qubit, x: false, z: (index & 8) != 0);
                ideal |= value << bit;
            }

            yield return new GroupCircuit(
                Setting,
                ideal,
                group.Settings.ShotsEach(SweepSettings.Twirls),
                circuit.Measure(group.Qubits)
            );
        }
    }

    public GroupFit Fit(GroupContext group, GroupCounts counts, GroupFit fit) =>
        fit with
        {
            Qubits =
            [
                .. fit.Qubits.Select(
                    (qubit, bit) =>
                        (qubit with { Spam0 = Error(counts, bit, 0), Spam1 = Error(counts, bit, 1) }).MarkedIfDead()
                ),
            ],
        };

    private static Estimate Error(GroupCounts counts, int bit, int ideal)
    {
        var error = counts.Error(Setting, bit, ideal);
        return error.Within(0, 1) with { AtBoundary = error.Value is <= 0 or >= 1 };
    }
}
