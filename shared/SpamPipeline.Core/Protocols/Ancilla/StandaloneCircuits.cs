using SpamPipeline.Core.Circuits;
using SpamPipeline.Core.Devices;
using SpamPipeline.Core.Numerics;

namespace SpamPipeline.Core.Protocols.Ancilla;

/// <summary>The circuits of an experiment that runs outside a sweep.</summary>
internal sealed class StandaloneCircuits(IEnumerable<GroupCircuit> circuits)
{
    /// <summary>The shots of such a circuit, which are for whoever runs it to choose.</summary>
    public const long AnyShots = 0;

    /// <summary>A signal must be this many standard errors above zero to be divided by.</summary>
    private const double LeastSignalErrors = 4;

    private readonly GroupCircuit[] _circuits = [.. circuits];

    public static bool StandsOut(Uncertain signal) => signal.Value > LeastSignalErrors * signal.StdError;

    /// <summary>
    /// The gates of an ancilla that is coupled to each of some qubits, in the given directions or else from each qubit
    /// to the ancilla.
    /// </summary>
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
        couplings ??= qubits.Select(qubit => (Control: qubit, Target: ancilla));
        var directions = couplings.Select(pair => new[] { pair.Control, pair.Target });
        return new NativeGates(new Device { TwoQubitGate = gate, Couplings = [.. directions] });
    }

    public IReadOnlyList<QasmCircuit> Export() =>
        [
            .. _circuits.Select(
                (run, index) => new QasmCircuit(Id(index), run.Circuit.Measured, OpenQasm.Write(run.Circuit))
            ),
        ];

    public GroupCounts Match(IReadOnlyDictionary<string, Counts> counts)
    {
        var observations = new List<Observation>();
        foreach (var (index, run) in _circuits.Index())
        {
            var id = Id(index);
            Require.That(counts.TryGetValue(id, out var own), $"The counts of circuit {id} are missing.");
            own.CheckWidth(run.Circuit.Measured.Count);
            observations.Add(new Observation(run.Setting, run.Ideal, own));
        }

        return new GroupCounts(observations);
    }

    private static string Id(int index) => FormattableString.Invariant($"c{index:D4}");
}
