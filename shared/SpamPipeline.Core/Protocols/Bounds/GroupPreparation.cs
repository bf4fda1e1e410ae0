using SpamPipeline.Core.Numerics;
using SpamPipeline.Core.Protocols;
using SpamPipeline.Core.Protocols.Bounds;

namespace SpamPipeline.Core;

/// <summary>A group's preparation and readout, told apart. Bit k of an index is the group's qubit k.</summary>
/// <param name="Polarizations">For each set of the qubits, the initial expectation value of Z on all of them.</param>
/// <param name="Probabilities">The probability of starting in each basis state.</param>
/// <param name="Covariances">The covariance of each two qubits' preparation errors; 0 if they are independent.</param>
/// <param name="Readout">The probability of reading each outcome (the row) from each true state (the column).</param>
public sealed record GroupPreparationResult(
    IReadOnlyList<Estimate> Polarizations,
    IReadOnlyList<Estimate> Probabilities,
    Estimate[][] Covariances,
    Estimate[][] Readout
);

/// <summary>
/// Lin et al.'s Algorithm 1: the joint preparation error of up to three qubits, through one ancilla that is coupled to
/// each. It takes the gates to be perfect, so their noise counts as preparation error.
/// </summary>
public sealed class GroupPreparation
{
    private const string Direct = "direct";

    private readonly StandaloneCircuits _circuits;
    private readonly int _size;

    /// <summary>Makes the circuits.</summary>
    /// <param name="qubits">One to three physical qubits.</param>
    /// <param name="ancilla">A qubit whose errors are independent of theirs.</param>
    /// <param name="gate">The device's two-qubit gate.</param>
    /// <param name="couplings">The gate's native directions; by default, from each qubit to the ancilla.</param>
    /// <exception cref="InvalidInputException">There are too many qubits, or one is not coupled to the ancilla.</exception>
    public GroupPreparation(
        IReadOnlyList<int> qubits,
        int ancilla,
        TwoQubitGate gate,
        IEnumerable<(int Control, int Target)>? couplings = null
    )
    {
        Require.That(qubits.Count is >= 1 and <= 3, $"The group has {qubits.Count} qubits; give 1 to 3.");
        var gates = StandaloneCircuits.Star(qubits, ancilla, gate, couplings);
        _size = qubits.Count;
        var states = Enumerable.Range(0, 1 << _size).ToList();
        _circuits = new StandaloneCircuits([
            .. states.SelectMany(_ => Enumerable.Range(0, 8), Parity),
            .. states.SelectMany(_ => states, Basis),
        ]);
        Circuits = _circuits.Export();

        // Fig. 2: the CNOTs copy the parity of a set to the ancilla, whose own SPAM is averaged.
        GroupCircuit Parity(int set, int twirl)
        {
            var circuit = gates.Circuit().Pauli(ancilla, x: false, z: (twirl & 2) != 0);
            foreach (var qubit in qubits.Where((_, bit) => (set >> bit & 1) == 1))
                circuit.Cnot(qubit, ancilla);
            return new GroupCircuit(
                $"{set}",
                twirl & 1,
                0,
                circuit.Barrier(ancilla).Pauli(ancilla, x: (twirl & 1) != 0, z: (twirl & 4) != 0).Measure(ancilla)
            );
        }

        GroupCircuit Basis(int state, int twirl) =>
            new(
                Direct,
                state,
                0,
                qubits
                    .Index()
                    .Aggregate(gates.Circuit(), (circuit, qubit) =>
                        circuit.Pauli(
                            qubit.Item,
                            x: (state >> qubit.Index & 1) == 1,
                            z: (twirl >> qubit.Index & 1) == 1
                        )
                    )
                    .Measure(qubits)
            );
    }

    /// <summary>The circuits to run, each with about the same number of shots.</summary>
    public IReadOnlyList<QasmCircuit> Circuits { get; }

    /// <summary>Solves for the initial state, and with it for the detector.</summary>
    /// <param name="counts">Each circuit's counts, by its id.</param>
    /// <exception cref="InvalidInputException">Counts are missing or of the wrong width, or the signal is lost.</exception>
    public GroupPreparationResult Fit(IReadOnlyDictionary<string, Counts> counts)
    {
        var data = _circuits.Match(counts);
        var states = Enumerable.Range(0, 1 << _size).ToArray();
        var contrasts = Array.ConvertAll(states, set => data.Contrast($"{set}", 0));
        Require.That(
            contrasts.All(contrast => contrast.Value > 4 * contrast.StdError),
            "The ancilla shows no signal: it is dead, a coupler is broken, or the shots are too few."
        );
        var polarizations = Array.ConvertAll(contrasts, contrast => contrast / contrasts[0]);
        Uncertain Transform(int state, Func<int, Uncertain> value) =>
            states.Aggregate((Uncertain)0, (sum, set) =>
                int.PopCount(set & state) % 2 == 0 ? sum + value(set) : sum - value(set)
            ) / states.Length;
        var inverse = Array.ConvertAll(states, state => Transform(state, set => 1 / polarizations[set]));
        var bits = states[.._size];
        return new GroupPreparationResult(
            Array.ConvertAll(polarizations, polarization => polarization.Within(-1, 1)),
            Array.ConvertAll(states, state => Transform(state, set => polarizations[set]).Within(0, 1)),
            Array.ConvertAll(bits, i =>
                Array.ConvertAll(bits, j =>
                    ((polarizations[1 << i ^ 1 << j] - polarizations[1 << i] * polarizations[1 << j]) / 4).Within(-1, 1)
                )
            ),
            Array.ConvertAll(states, read =>
                Array.ConvertAll(states, actual =>
                    states
                        .Aggregate((Uncertain)0, (sum, asked) =>
                            sum + data.Mean(Direct, asked, outcome => outcome == read ? 1 : 0) * inverse[asked ^ actual]
                        )
                        .Within(0, 1)
                )
            )
        );
    }
}
