using SpamPipeline.Core.Experiments.Outlines;

namespace SpamPipeline.Core.Tests;

/// <summary>The Pauli by which one shot differs from the shot in which every read gives 0.</summary>
internal sealed class Frame(int qubits, int bits)
{
    public bool[] X { get; } = new bool[qubits];

    public bool[] Z { get; } = new bool[qubits];

    /// <summary>The classical bits, as conditions take them.</summary>
    public bool[] Bits { get; } = new bool[bits];
}

/// <summary>
/// A circuit that can give 0 in every read, in each basis that a test asks for. A Pauli frame then simulates it
/// exactly, at any width.
/// </summary>
internal sealed class CliffordCircuit(int width)
{
    private readonly List<Step> _steps = [];

    public int Width => width;

    /// <summary>What each gate does to a frame. A read or a reset has null.</summary>
    public List<Action<Frame>?> Effects { get; } = [];

    public int Bits { get; private set; }

    public static CliffordCircuit Ghz(int width) =>
        Enumerable
            .Range(1, width - 1)
            .Aggregate(new CliffordCircuit(width).H(0), (own, next) => own.Cx(next - 1, next));

    /// <summary>Bell pairs, each on an even qubit and the next.</summary>
    public static CliffordCircuit Pairs(int width) =>
        Enumerable
            .Range(0, width / 2)
            .Aggregate(new CliffordCircuit(width), (own, n) => own.H(2 * n).Cx(2 * n, 2 * n + 1));

    /// <summary>Takes a plus state from qubit 0 to qubit 2.</summary>
    public static CliffordCircuit Teleportation() =>
        new CliffordCircuit(3).H(0).H(1).Cx(1, 2).Cx(0, 1).H(0).Measure(0).Measure(1).XIfOdd(2, 1).ZIfOdd(2, 0);

    /// <summary>Makes a Bell pair of the ends of a line, through the four qubits between (Bäumer et al.).</summary>
    public static CliffordCircuit LongRangeCnot()
    {
        var circuit = new CliffordCircuit(6).H(0).H(1).Cx(1, 2).H(3).Cx(3, 4).Cx(0, 1).Cx(2, 3).Cx(4, 5).H(2).H(4);
        return circuit.Measure(1).Measure(2).Measure(3).Measure(4).XIfOdd(5, 0, 2).ZIfOdd(0, 1, 3);
    }

    /// <summary>The even qubits end in a GHZ state. Each odd one reads its neighbours' parity.</summary>
    public static CliffordCircuit ConstantDepthGhz(int size)
    {
        var circuit = new CliffordCircuit(2 * size - 1);
        for (var data = 0; data < size; data++)
            circuit.H(2 * data);
        for (var check = 1; check < circuit.Width; check += 2)
            circuit.Cx(check - 1, check).Cx(check + 1, check).Measure(check);
        for (var data = 1; data < size; data++)
            circuit.XIfOdd(2 * data, [.. Enumerable.Range(0, data)]);
        return circuit;
    }

    /// <summary>Keeps 000 on qubits 0, 2 and 4. Each round corrects by its syndrome, and resets its ancillas.</summary>
    public static CliffordCircuit RepetitionCode(int rounds)
    {
        var circuit = new CliffordCircuit(5);
        for (var round = 0; round < rounds; round++)
        {
            var (left, right) = (2 * round, 2 * round + 1);
            circuit.Cx(0, 1).Cx(2, 1).Cx(2, 3).Cx(4, 3).Measure(1).Measure(3).Reset(1).Reset(3);
            foreach (var (qubit, syndrome) in new[] { (0, (true, false)), (2, (true, true)), (4, (false, true)) })
            {
                circuit.Add(
                    [qubit],
                    frame => frame.X[qubit] ^= (frame.Bits[left], frame.Bits[right]) == syndrome,
                    [left, right]
                );
            }
        }

        return circuit;
    }

    public CliffordCircuit H(int qubit) =>
        Add([qubit], frame => (frame.X[qubit], frame.Z[qubit]) = (frame.Z[qubit], frame.X[qubit]));

    public CliffordCircuit Cx(int control, int target) => Add([control, target], frame =>
        {
            frame.X[target] ^= frame.X[control];
            frame.Z[control] ^= frame.Z[target];
        });

    public CliffordCircuit Swap(int first, int second) => Cx(first, second).Cx(second, first).Cx(first, second);

    public CliffordCircuit Measure(int qubit) =>
        Add(
            new Step
            {
                Kind = StepKind.Measure,
                Qubits = [qubit],
                Bit = Bits++,
            },
            null
        );

    public CliffordCircuit Reset(int qubit) => Add(new Step { Kind = StepKind.Reset, Qubits = [qubit] }, null);

    public CliffordCircuit XIfOdd(int qubit, params int[] bits) =>
        Add([qubit], frame => frame.X[qubit] ^= IsOdd(frame, bits), bits);

    public CliffordCircuit ZIfOdd(int qubit, params int[] bits) =>
        Add([qubit], frame => frame.Z[qubit] ^= IsOdd(frame, bits), bits);

    /// <summary>Each text is one observable, whose terms are joined by a plus sign.</summary>
    public CircuitOutline Wanting(params string[] observables) =>
        new()
        {
            Steps = _steps,
            Bits = Bits,
            Observables = [.. observables.Select(sum => sum.Split(" + ").ToDictionary(term => term, _ => 1.0))],
        };

    public CircuitOutline Sampled(DistributionGoal goal) => Wanting() with { Observables = null, Distribution = goal };

    private static bool IsOdd(Frame frame, int[] bits) => int.IsOddInteger(bits.Count(bit => frame.Bits[bit]));

    private CliffordCircuit Add(int[] qubits, Action<Frame> effect, int[]? conditions = null) =>
        Add(new Step { Qubits = qubits, Conditions = conditions }, effect);

    private CliffordCircuit Add(Step step, Action<Frame>? effect)
    {
        _steps.Add(step);
        Effects.Add(effect);
        return this;
    }
}
