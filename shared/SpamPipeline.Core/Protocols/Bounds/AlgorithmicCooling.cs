using SpamPipeline.Core.Circuits;
using SpamPipeline.Core.Numerics;
using SpamPipeline.Core.Protocols;
using SpamPipeline.Core.Protocols.Bounds;

namespace SpamPipeline.Core;

/// <summary>A qubit's errors, found by cooling it.</summary>
/// <param name="Preparation">δ_SP.</param>
/// <param name="Readout">The mean of its two readout errors.</param>
/// <param name="Cooled">Its preparation error in the shots where the ancilla read 0.</param>
public sealed record CoolingResult(Estimate Preparation, Estimate Readout, Estimate Cooled);

/// <summary>
/// Cooling with one ancilla (Laflamme, Lin and Mor; Yu and Wei, App. A): a CNOT to the ancilla, keeping the shots
/// in which that reads 0. It takes the CNOT to be perfect.
/// </summary>
public sealed class AlgorithmicCooling
{
    private readonly StandaloneCircuits _circuits;

    /// <summary>Makes the circuits, with and without the CNOT, and with both qubits' readout symmetrized.</summary>
    /// <param name="qubit">The qubit to cool.</param>
    /// <param name="ancilla">A neighbour.</param>
    /// <param name="gate">The device's two-qubit gate.</param>
    /// <param name="couplings">The gate's native directions; by default, from the qubit to the ancilla.</param>
    /// <exception cref="InvalidInputException">The two are the same qubit, or are not coupled.</exception>
    public AlgorithmicCooling(
        int qubit,
        int ancilla,
        TwoQubitGate gate,
        IEnumerable<(int Control, int Target)>? couplings = null
    )
    {
        var gates = StandaloneCircuits.Star([qubit], ancilla, gate, couplings);
        _circuits = new StandaloneCircuits(
            Enumerable
                .Range(0, 32)
                .Select(index =>
                {
                    var (cnots, twirl) = (index / 16, new PauliPair(index % 16));
                    var circuit = (cnots == 1 ? gates.Circuit().Cnot(qubit, ancilla) : gates.Circuit()).Barrier(
                        qubit,
                        ancilla
                    );
                    return new GroupCircuit(
                        $"{cnots}",
                        (twirl.ControlX ? 1 : 0) | (twirl.TargetX ? 2 : 0),
                        0,
                        twirl.AddTo(circuit, qubit, ancilla).Measure(qubit, ancilla)
                    );
                })
        );
        Circuits = _circuits.Export();
    }

    /// <summary>The circuits to run, each with about the same number of shots.</summary>
    public IReadOnlyList<QasmCircuit> Circuits { get; }

    /// <summary>The preparation error that is left. Yu and Wei's Eqs. 45 and 46 print this with the wrong qubit's errors.</summary>
    /// <param name="preparation">The qubit's δ_SP.</param>
    /// <param name="ancillaError">The mean of the ancilla's two combined errors.</param>
    /// <exception cref="InvalidInputException">An error is not from 0 to one half.</exception>
    public static double CooledError(double preparation, double ancillaError)
    {
        Require.That(
            preparation is >= 0 and <= 0.5 && ancillaError is >= 0 and <= 0.5,
            "Both errors must be from 0 to 0.5."
        );
        return Cooled(preparation, ancillaError).Value;
    }

    /// <summary>Solves for the preparation error from how much cooling lowered the combined error.</summary>
    /// <param name="counts">Each circuit's counts, by its id.</param>
    /// <exception cref="InvalidInputException">Counts are missing or of the wrong width, or a qubit is dead.</exception>
    public CoolingResult Fit(IReadOnlyDictionary<string, Counts> counts)
    {
        var data = _circuits.Match(counts);
        Uncertain Mean(Func<int, double> ofErrors) =>
            Enumerable
                .Range(0, 4)
                .Aggregate((Uncertain)0, (sum, ideal) =>
                    sum + data.Mean("1", ideal, outcome => ofErrors(outcome ^ ideal))
                ) / 4;
        var (own, a) = (data.Contrast("0", 0), data.Contrast("0", 1));
        var (kept, keptSignal) = (Mean(errors => errors < 2 ? 1 : 0), Mean(errors => errors < 2 ? 1 - 2 * errors : 0));
        Require.That(
            new[] { own, a, keptSignal }.All(signal => signal.Value > 4 * signal.StdError),
            "There is no signal: a qubit is dead, or the shots are too few."
        );

        // Cooling turns the polarization s into (s + a) / (1 + s·a), so the gain in contrast gives a quadratic in s.
        var gain = keptSignal / kept / own;
        var s = (1 - gain + ((gain - 1) * (gain - 1) + 4 * gain * a * a).Pow(0.5)) / (2 * gain * a);
        return new CoolingResult(
            ((1 - s) / 2).Within(0, 0.5),
            ((1 - own / s) / 2).Within(0, 0.5),
            Cooled((1 - s) / 2, (1 - a) / 2).Within(0, 0.5)
        );
    }

    private static Uncertain Cooled(Uncertain error, Uncertain ancilla) =>
        error * ancilla / (error * ancilla + (1 - error) * (1 - ancilla));
}
