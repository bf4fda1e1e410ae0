using SpamPipeline.Core.Circuits;
using SpamPipeline.Core.Numerics;

namespace SpamPipeline.Core.Protocols.Pauli;

/// <summary>
/// Layers of random single-qubit Cliffords, and one more that undoes them and leaves a chosen basis state.
/// </summary>
internal static class CliffordCircuits
{
    /// <summary>Up to this size, a group is run on every input.</summary>
    public const int LargestWithInputs = 5;

    private const int InputsOfPair = 4;

    public static string Setting(int depth) => $"pauli {depth}";

    public static bool RunsEveryInput(GroupContext group) => group.Qubits.Count <= LargestWithInputs;

    public static IEnumerable<GroupCircuit> For(GroupContext group)
    {
        var options = PauliOptions.Of(group.Settings);
        var circuits = CircuitsAtEachDepth(group, options.Randomizations);
        var shots = group.Settings.ShotsEach(circuits);
        var streamName = $"cliffords {group.Named} {string.Join(',', group.Qubits)}";
        var random = Seeds.Stream(group.Settings.Seed!.Value, streamName);
        foreach (var depth in options.Depths)
        {
            foreach (var input in Inputs(group, circuits, random))
            {
                var circuit = Build(group.Gates, group.Qubits, depth, input, random);
                yield return new GroupCircuit(Setting(depth), input, shots, circuit);
            }
        }
    }

    public static Circuit Build(NativeGates gates, IReadOnlyList<int> qubits, int depth, int input, Random random)
    {
        var circuit = gates.Circuit();
        var wires = qubits.Select(qubit => new Wire(circuit, qubit)).ToArray();
        for (var layer = 0; layer < depth; layer++)
        {
            foreach (var wire in wires)
                wire.Add(Clifford.Draw(random));
        }

        foreach (var (bit, wire) in wires.Index())
        {
            var endsInOne = ((input >> bit) & 1) == 1;
            wire.CompleteTo(endsInOne ? Clifford.BitFlip : Clifford.Identity);
        }

        return circuit.Measure(qubits);
    }

    private static int InputCount(GroupContext group) => 1 << group.Qubits.Count;

    /// <summary>The randomizations, rounded up to whole rounds of <see cref="Inputs"/>.</summary>
    private static int CircuitsAtEachDepth(GroupContext group, int randomizations)
    {
        // A lone qubit takes as many circuits as a pair, so that they pack side by side.
        var perRound = RunsEveryInput(group) ? Math.Max(InputsOfPair, InputCount(group)) : 2;
        var rounds = (randomizations + perRound - 1) / perRound;
        return rounds * perRound;
    }

    /// <summary>
    /// A small group takes every input in turn. A large one takes random inputs and their complements, so that every
    /// qubit is in 0 and 1 equally often.
    /// </summary>
    private static IEnumerable<int> Inputs(GroupContext group, int circuits, Random random)
    {
        var inputCount = InputCount(group);
        if (RunsEveryInput(group))
        {
            for (var index = 0; index < circuits; index++)
                yield return index % inputCount;
            yield break;
        }

        var allOnes = inputCount - 1;
        for (var round = 0; round < circuits / 2; round++)
        {
            var input = random.Next(inputCount);
            yield return input;
            yield return input ^ allOnes;
        }
    }

    /// <summary>Writes one qubit's Cliffords as native gates, and keeps track of their product.</summary>
    private sealed class Wire(CircuitBuilder circuit, int qubit)
    {
        private BlochAxes _axes = BlochAxes.Unmoved;

        // Turns about Z cost nothing, so those between two pulses are joined.
        private int _pendingTurns;

        public void Add(Clifford clifford)
        {
            _axes = _axes.After(clifford);
            _pendingTurns += clifford.TurnsBefore;
            if (clifford.Pulse != CliffordPulse.None)
            {
                WritePendingTurns();
                WritePulse(clifford.Pulse);
            }

            _pendingTurns += clifford.TurnsAfter;
        }

        /// <summary>Adds the Clifford that makes the whole sequence equal to the given one.</summary>
        public void CompleteTo(Clifford product) => Add(Clifford.Between(_axes, BlochAxes.Unmoved.After(product)));

        private void WritePendingTurns()
        {
            var quarters = _pendingTurns % Clifford.QuartersInTurn;
            if (quarters != 0)
                circuit.Rz(qubit, quarters * Math.PI / 2);
            _pendingTurns = 0;
        }

        private void WritePulse(CliffordPulse pulse)
        {
            if (pulse == CliffordPulse.Sx)
                circuit.Sx(qubit);
            else
                circuit.X(qubit);
            circuit.Barrier(qubit);
        }
    }
}
