using SpamPipeline.Core.Calibrations;
using SpamPipeline.Core.Circuits;
using SpamPipeline.Core.Numerics;

namespace SpamPipeline.Core.Protocols.Bounds;

/// <summary>
/// The process infidelity of a Pauli-dressed CNOT, free of SPAM errors (Erhard et al., as Lin et al. use it).
/// </summary>
internal static class CycleBenchmark
{
    private const int PairPaulis = PauliIndex.PerQubit * PauliIndex.PerQubit;

    // A signal is visible if it exceeds both this size and this many standard errors.
    private const double LeastSignal = 0.01;
    private const double LeastSignalErrors = 3;

    /// <summary>
    /// A Pauli decays like its image under the CNOT, and each basis shows three Paulis, so these four meet all nine
    /// such classes, where the paper runs 16 Paulis apart.
    /// </summary>
    private static readonly Basis[] Bases = [new('Z', 'X'), new('X', 'Y'), new('Y', 'Z'), new('X', 'Z')];

    /// <summary>The sets of a pair's bits whose parity is a Pauli: either alone, and both.</summary>
    private static readonly int[] ParityMasks = [0b01, 0b10, 0b11];

    public static IEnumerable<GroupCircuit> Circuits(GroupContext pair)
    {
        var options = Options(pair);
        var random = Seeds.Stream(pair.Settings.Seed!.Value, $"cycles {string.Join(',', pair.Qubits)}");
        var shots = pair.Settings.ShotsEach(options.Randomizations);
        return from controlBit in Enumerable.Range(0, 2)
            from basis in Bases
            from depth in options.Depths
            from index in Enumerable.Range(0, options.Randomizations)
            let ideal = index % BoundsOptions.IdealOutcomes
            select Randomized(pair, new Cycles(controlBit, basis, depth), ideal, shots, random);
    }

    public static Uncertain Infidelity(GroupContext pair, GroupCounts counts, ReadoutMatrix[] spam, int controlBit)
    {
        var depths = Options(pair).Depths;
        var decays = new List<PauliDecay>();
        foreach (var basis in Bases)
        {
            var shallow = new Cycles(controlBit, basis, depths[0]);
            var deep = new Cycles(controlBit, basis, depths[1]);
            foreach (var mask in ParityMasks)
            {
                Uncertain Signal(Cycles cycles) => counts.Sampled(cycles.Setting, run => Parity(run, mask, spam));
                var decay = DecayPerCycle(Signal(shallow), Signal(deep), deep.Depth - shallow.Depth);
                decays.Add(new PauliDecay(basis.Pauli(mask, controlBit), decay));
            }
        }

        return 1 - ProcessFidelity(decays);
    }

    private static BoundsOptions Options(GroupContext pair) => pair.Settings.Bounds ?? new BoundsOptions();

    /// <summary>A signal lost in the noise counts as wholly decayed, which can only widen the bounds.</summary>
    private static Uncertain DecayPerCycle(Uncertain shallow, Uncertain deep, int cyclesBetween)
    {
        var noise = Math.Max(LeastSignal, LeastSignalErrors * deep.StdError);
        var visible = deep.Value > noise && shallow.Value > LeastSignal;
        return visible ? (deep / shallow).Pow(1.0 / cyclesBetween) : 0;
    }

    /// <summary>The mean decay of all the Paulis. The first is the identity, whose decay is 1.</summary>
    private static Uncertain ProcessFidelity(List<PauliDecay> decays)
    {
        Uncertain sum = 1;
        for (var index = 1; index < PairPaulis; index++)
            sum += DecayOf(new PauliPair(index), decays);
        return sum / PairPaulis;
    }

    private static Uncertain DecayOf(PauliPair pauli, List<PauliDecay> decays)
    {
        var alike = decays.FindAll(measured => measured.Pauli == pauli || measured.Pauli == pauli.AfterCnot);
        Uncertain sum = 0;
        foreach (var measured in alike)
            sum += measured.Decay;
        return sum / alike.Count;
    }

    /// <summary>
    /// Undoing the readout's asymmetry keeps the circuits' different ideal outcomes from looking like scatter. Its
    /// scale cancels between depths.
    /// </summary>
    private static double Parity(Observation run, int mask, ReadoutMatrix[] spam)
    {
        var corrected = DenseInverse.Apply(run.Counts.Outcomes.ToDense(), spam);
        double Signed(double count, int outcome) =>
            IndexDigits.HasEvenParity(outcome ^ run.Ideal, mask) ? count : -count;
        return corrected.Select(Signed).Sum() / run.Counts.Shots;
    }

    private static GroupCircuit Randomized(GroupContext pair, Cycles cycles, int ideal, long shots, Random random)
    {
        var control = pair.Qubits[cycles.ControlBit];
        var target = pair.Qubits[1 - cycles.ControlBit];
        var circuit = pair.Gates.Circuit().FromZ(control, cycles.Basis.Control).FromZ(target, cycles.Basis.Target);

        // What undoes one cycle's twirl is merged with the next one's.
        var undo = default(PauliPair);
        for (var cycle = 0; cycle < cycles.Depth; cycle++)
        {
            var twirl = new PauliPair(random.Next(PairPaulis));
            (undo * twirl).AddTo(circuit, control, target);
            circuit.Barrier(control, target).Cnot(control, target).Barrier(control, target);
            undo = twirl.AfterCnot;
        }

        undo.AddTo(circuit, control, target);
        circuit.ToZ(control, cycles.Basis.Control).ToZ(target, cycles.Basis.Target);
        foreach (var (bit, qubit) in pair.Qubits.Index())
            circuit.Pauli(qubit, x: IndexDigits.IsSet(ideal, bit), z: random.Next(2) == 1);
        return new GroupCircuit(cycles.Setting, ideal, shots, circuit.Measure(pair.Qubits));
    }

    /// <summary>The axes along which the two qubits are prepared and measured.</summary>
    private sealed record Basis(char Control, char Target)
    {
        /// <summary>The Pauli that the parity of some of the pair's bits measures.</summary>
        public PauliPair Pauli(int mask, int controlBit)
        {
            var onControl = IndexDigits.IsSet(mask, controlBit) ? Control : 'I';
            var onTarget = IndexDigits.IsSet(mask, 1 - controlBit) ? Target : 'I';
            return PauliPair.Of(onControl, onTarget);
        }
    }

    /// <summary>What the random circuits of one setting have in common.</summary>
    private sealed record Cycles(int ControlBit, Basis Basis, int Depth)
    {
        public string Setting => $"cycle{ControlBit} {Basis.Control}{Basis.Target}{Depth}";
    }

    private sealed record PauliDecay(PauliPair Pauli, Uncertain Decay);
}
