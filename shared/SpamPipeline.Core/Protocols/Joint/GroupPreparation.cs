using SpamPipeline.Core.Numerics;
using SpamPipeline.Core.Protocols.Ancilla;
using SpamPipeline.Core.Protocols.Joint;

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
    internal const int MostQubits = 3;

    private readonly StandaloneCircuits _circuits;
    private readonly int _size;

    /// <summary>Makes the circuits.</summary>
    /// <param name="qubits">One to three physical qubits.</param>
    /// <param name="ancilla">A qubit whose errors are independent of theirs.</param>
    /// <param name="gate">The device's two-qubit gate.</param>
    /// <param name="couplings">The gate's native directions; by default, from each qubit to the ancilla.</param>
    /// <exception cref="InvalidInputException">
    /// There are too many qubits, or one is not coupled to the ancilla.
    /// </exception>
    public GroupPreparation(
        IReadOnlyList<int> qubits,
        int ancilla,
        TwoQubitGate gate,
        IEnumerable<(int Control, int Target)>? couplings = null
    )
    {
        Require.That(
            qubits.Count is >= 1 and <= MostQubits,
            $"The group has {qubits.Count} qubits; give 1 to {MostQubits}."
        );
        var gates = StandaloneCircuits.Star(qubits, ancilla, gate, couplings);
        _size = qubits.Count;
        _circuits = new StandaloneCircuits(new GroupPreparationCircuits(gates, qubits, ancilla).All());
        Circuits = _circuits.Export();
    }

    /// <summary>The circuits to run, each with about the same number of shots.</summary>
    public IReadOnlyList<QasmCircuit> Circuits { get; }

    /// <summary>Solves for the initial state, and with it for the detector.</summary>
    /// <param name="counts">Each circuit's counts, by its id.</param>
    /// <exception cref="InvalidInputException">
    /// Counts are missing or of the wrong width, or the signal is lost.
    /// </exception>
    public GroupPreparationResult Fit(IReadOnlyDictionary<string, Counts> counts)
    {
        var data = _circuits.Match(counts);
        Uncertain AncillaContrast(int set) => data.Contrast(GroupPreparationCircuits.ParitySetting(set), bit: 0);
        Uncertain Frequency(int read, int asked) =>
            data.Mean(GroupPreparationCircuits.Direct, asked, outcome => outcome == read ? 1 : 0);

        var contrasts = Enumerable.Range(0, 1 << _size).Select(AncillaContrast).ToArray();
        Require.That(
            contrasts.All(StandaloneCircuits.StandsOut),
            "The ancilla shows no signal: it is dead, a coupler is broken, or the shots are too few."
        );
        var withoutCnots = contrasts[0];
        var polarizations = Array.ConvertAll(contrasts, contrast => Bracket.Of(contrast / withoutCnots));

        // These circuits do not show the gates' noise, so there is no interval to give.
        var fit = new GroupPreparationFit(polarizations, Frequency);
        return fit.Result((number, least, most) => number.Value.Within(least, most));
    }
}
