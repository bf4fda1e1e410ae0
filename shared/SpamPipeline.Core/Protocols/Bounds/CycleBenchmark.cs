using SpamPipeline.Core.Calibrations;
using SpamPipeline.Core.Circuits;
using SpamPipeline.Core.Numerics;

namespace SpamPipeline.Core.Protocols.Bounds;

/// <summary>The process infidelity of a Pauli-dressed CNOT, free of SPAM errors (Erhard et al., as Lin et al. use it).</summary>
internal static class CycleBenchmark
{
    /// <summary>
    /// Bases for the control and the target. A Pauli decays like its image under the CNOT, and each basis shows three
    /// Paulis, so these four meet all nine such classes, where the paper runs 16 Paulis apart.
    /// </summary>
    private static readonly string[] Bases = ["ZX", "XY", "YZ", "XZ"];

    public static IEnumerable<GroupCircuit> Circuits(GroupContext pair)
    {
        var options = pair.Settings.Bounds ?? new BoundsOptions();
        var random = Seeds.Stream(pair.Settings.Seed!.Value, $"cycles {string.Join(',', pair.Qubits)}");
        return from controlBit in Enumerable.Range(0, 2)
            from basis in Bases
            from depth in options.Depths
            from index in Enumerable.Range(0, options.Randomizations)
            select Randomized(
                pair,
                controlBit,
                basis,
                depth,
                index % 4,
                pair.Settings.ShotsEach(options.Randomizations),
                random
            );
    }

    public static Uncertain Infidelity(GroupContext pair, GroupCounts counts, ReadoutMatrix[] spam, int controlBit)
    {
        var depths = (pair.Settings.Bounds ?? new BoundsOptions()).Depths;
        var decays = new List<(PauliPair Pauli, Uncertain Decay)>();
        foreach (var basis in Bases)
        {
            for (var bits = 1; bits < 4; bits++)
            {
                var (shallow, deep) = (Signal(depths[0]), Signal(depths[1]));
                var pauli = PauliPair.Of(
                    (bits >> controlBit & 1) == 1 ? basis[0] : 'I',
                    (bits >> 1 - controlBit & 1) == 1 ? basis[1] : 'I'
                );

                // A signal lost in the noise counts as wholly decayed, which can only widen the bounds.
                var visible = deep.Value > Math.Max(0.01, 3 * deep.StdError) && shallow.Value > 0.01;
                decays.Add((pauli, visible ? (deep / shallow).Pow(1.0 / (depths[1] - depths[0])) : 0));

                Uncertain Signal(int depth) =>
                    counts.Sampled(Setting(controlBit, basis, depth), run => Parity(run, bits, spam));
            }
        }

        var fidelity = (Uncertain)1;
        foreach (var pauli in Enumerable.Range(1, 15).Select(bits => new PauliPair(bits)))
        {
            var alike = decays.Where(entry => entry.Pauli == pauli || entry.Pauli == pauli.AfterCnot).ToList();
            fidelity += alike.Aggregate((Uncertain)0, (sum, entry) => sum + entry.Decay) / alike.Count;
        }

        return 1 - fidelity / 16;
    }

    private static string Setting(int controlBit, string basis, int depth) => $"cycle{controlBit} {basis}{depth}";

    /// <summary>Undoing the readout's asymmetry keeps the circuits' different ideal outcomes from looking like scatter. Its scale cancels between depths.</summary>
    private static double Parity(Observation run, int bits, ReadoutMatrix[] spam) =>
        DenseInverse
            .Apply(run.Counts.Outcomes.ToDense(), spam)
            .Select((count, outcome) => int.PopCount((outcome ^ run.Ideal) & bits) % 2 == 0 ? count : -count)
            .Sum() / run.Counts.Shots;

    private static GroupCircuit Randomized(
        GroupContext pair,
        int controlBit,
        string basis,
        int depth,
        int ideal,
        long shots,
        Random random
    )
    {
        var (control, target) = (pair.Qubits[controlBit], pair.Qubits[1 - controlBit]);
        var circuit = pair.Gates.Circuit().FromZ(control, basis[0]).FromZ(target, basis[1]);
        var pending = default(PauliPair);
        for (var cycle = 0; cycle < depth; cycle++)
        {
            var twirl = new PauliPair(random.Next(16));
            (pending * twirl)
                .AddTo(circuit, control, target)
                .Barrier(control, target)
                .Cnot(control, target)
                .Barrier(control, target);
            pending = twirl.AfterCnot;
        }

        pending.AddTo(circuit, control, target).ToZ(control, basis[0]).ToZ(target, basis[1]);
        foreach (var (bit, qubit) in pair.Qubits.Index())
            circuit.Pauli(qubit, x: (ideal >> bit & 1) == 1, z: random.Next(2) == 1);
        return new GroupCircuit(Setting(controlBit, basis, depth), ideal, shots, circuit.Measure(pair.Qubits));
    }
}
