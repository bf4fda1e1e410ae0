using SpamPipeline.Core.Circuits;
using SpamPipeline.Core.Numerics;

namespace SpamPipeline.Core.Protocols.Pauli;

/// <summary>Layers of random single-qubit Cliffords, and one more that undoes them and leaves a chosen basis state.</summary>
internal static class CliffordCircuits
{
    /// <summary>Up to this size, a group is run on every input.</summary>
    public const int LargestWithInputs = 5;

    /// <summary>All 24, each as quarter turns about Z, then about X, then about Z, with what it does to the X and Z axes.</summary>
    private static readonly (int Before, int Pulse, int After, Axes Axes)[] Cliffords =
    [
        .. from pulse in Enumerable.Range(0, 3)
        from before in Enumerable.Range(0, pulse == 1 ? 4 : 1)
        from after in Enumerable.Range(0, 4)
        select (before, pulse, after, Axes.Unmoved.Turned(before, pulse, after)),
    ];

    public static string Setting(int depth) => $"pauli {depth}";

    public static IEnumerable<GroupCircuit> For(GroupContext group)
    {
        var (options, inputs) = (group.Settings.Pauli ?? new PauliOptions(), 1 << group.Qubits.Count);
        var small = group.Qubits.Count <= LargestWithInputs;

        // A lone qubit takes as many circuits as a pair, so that they pack side by side.
        var step = small ? Math.Max(4, inputs) : 2;
        var circuits = (options.Randomizations + step - 1) / step * step;
        var random = Seeds.Stream(
            group.Settings.Seed!.Value,
            $"cliffords {group.Named} {string.Join(',', group.Qubits)}"
        );
        foreach (var depth in options.Depths)
        {
            for (int index = 0, input = 0; index < circuits; index++)
            {
                // A large group takes random inputs and their complements, so that every qubit is in 0 and 1 equally often.
                input =
                    small ? index % inputs
                    : index % 2 == 0 ? random.Next(inputs)
                    : input ^ inputs - 1;
                yield return new GroupCircuit(
                    Setting(depth),
                    input,
                    group.Settings.ShotsEach(circuits),
                    Build(group.Gates, group.Qubits, depth, input, random)
                );
            }
        }
    }

    public static Circuit Build(NativeGates gates, IReadOnlyList<int> qubits, int depth, int input, Random random)
    {
        var circuit = gates.Circuit();
        var (axes, pending) = (qubits.Select(_ => Axes.Unmoved).ToArray(), new int[qubits.Count]);
        for (var layer = 0; layer <= depth; layer++)
        {
            foreach (var (bit, qubit) in qubits.Index())
            {
                var goal = Axes.Unmoved.Turned(0, 2 * (input >> bit & 1), 0);
                var (before, pulse, after, _) =
                    layer < depth
                        ? Cliffords[random.Next(24)]
                        : Cliffords.First(last => axes[bit].Turned(last.Before, last.Pulse, last.After) == goal);
                axes[bit] = axes[bit].Turned(before, pulse, after);

                // Turns about Z cost nothing, so those between two pulses are joined.
                pending[bit] += before;
                if (pulse > 0)
                {
                    _ = pending[bit] % 4 == 0 ? circuit : circuit.Rz(qubit, pending[bit] % 4 * Math.PI / 2);
                    (pulse == 1 ? circuit.Sx(qubit) : circuit.X(qubit)).Barrier(qubit);
                    pending[bit] = 0;
                }

                pending[bit] += after;
            }
        }

        return circuit.Measure(qubits);
    }

    /// <summary>Where the X and Z axes point: ±1, ±2 and ±3 stand for ±X, ±Y and ±Z.</summary>
    private readonly record struct Axes(int X, int Z)
    {
        public static Axes Unmoved => new(1, 3);

        public Axes Turned(int before, int pulse, int after) =>
            new(Turn(Turn(Turn(X, 1, before), 2, pulse), 1, after), Turn(Turn(Turn(Z, 1, before), 2, pulse), 1, after));

        /// <summary>Quarter turns that take an axis to the next, and that one to minus the first.</summary>
        private static int Turn(int direction, int from, int quarters)
        {
            for (; quarters > 0; quarters--)
            {
                direction =
                    Math.Abs(direction) == from ? Math.Sign(direction) * (from + 1)
                    : Math.Abs(direction) == from + 1 ? -Math.Sign(direction) * from
                    : direction;
            }

            return direction;
        }
    }
}
