using SpamPipeline.Core.Circuits;
using SpamPipeline.Core.Devices;

namespace SpamPipeline.Core.Protocols.Bounds;

/// <summary>The circuits of an experiment that runs outside a sweep.</summary>
internal sealed class StandaloneCircuits(IEnumerable<GroupCircuit> circuits)
{
    private readonly Dictionary<string, GroupCircuit> _circuits = circuits
        .Index()
        .ToDictionary(entry => FormattableString.Invariant($"c{entry.Index:D4}"), entry => entry.Item);

    public IReadOnlyList<QasmCircuit> Export() =>
        [
            .. _circuits.Select(entry => new QasmCircuit(
                entry.Key,
                entry.Value.Circuit.Measured,
                OpenQasm.Write(entry.Value.Circuit)
            )),
        ];

    /// <summary>The gates of an ancilla that is coupled to each of some qubits, in the given directions or else from each qubit to the ancilla.</summary>
    public static NativeGates Star(
        IReadOnlyList<int> qubits,
        int ancilla,
        TwoQubitGate gate,
        IEnumerable<(int Control, int Target)>? couplings
    )
    {
        Require.That(
            qubits.Append(ancilla).Where(qubit => qubit >= 0).Distinct().Count() == qubits.Count + 1,
            "The qubits and the ancilla must all differ, and not be negative."
        );
        return new NativeGates(
            new Device
            {
                TwoQubitGate = gate,
                Couplings =
                [
                    .. (couplings ?? qubits.Select(qubit => (qubit, ancilla))).Select(pair =>
                        new[] { pair.Item1, pair.Item2 }
                    ),
                ],
            }
        );
    }

    public GroupCounts Match(IReadOnlyDictionary<string, Counts> counts) =>
        new([
            .. _circuits.Select(entry =>
            {
                Require.That(
                    counts.TryGetValue(entry.Key, out var own),
                    $"The counts of circuit {entry.Key} are missing."
                );
                own.CheckWidth(entry.Value.Circuit.Measured.Count);
                return new Observation(entry.Value.Setting, entry.Value.Ideal, own);
            }),
        ]);
}
