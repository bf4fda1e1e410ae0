using SpamPipeline.Core.Protocols.Ancilla;
using SpamPipeline.Core.Protocols.Cooling;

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
    /// <summary>The classical bit that the qubit is measured into.</summary>
    private const int QubitBit = 0;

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
        var circuits = new CoolingCircuits(gates, [qubit, ancilla], QubitBit, StandaloneCircuits.AnyShots);
        _circuits = new StandaloneCircuits([.. circuits.Uncooled(), .. circuits.Cooled()]);
        Circuits = _circuits.Export();
    }

    /// <summary>The circuits to run, each with about the same number of shots.</summary>
    public IReadOnlyList<QasmCircuit> Circuits { get; }

    /// <summary>
    /// The preparation error that is left. Yu and Wei's Eqs. 45 and 46 print this with the wrong qubit's errors.
    /// </summary>
    /// <param name="preparation">The qubit's δ_SP.</param>
    /// <param name="ancillaError">The mean of the ancilla's two combined errors.</param>
    /// <exception cref="InvalidInputException">An error is not from 0 to one half.</exception>
    public static double CooledError(double preparation, double ancillaError)
    {
        Require.That(
            preparation is >= 0 and <= 0.5 && ancillaError is >= 0 and <= 0.5,
            "Both errors must be from 0 to 0.5."
        );
        return CoolingFit.CooledError(preparation, ancillaError).Value;
    }

    /// <summary>Solves for the preparation error from how much cooling lowered the combined error.</summary>
    /// <param name="counts">Each circuit's counts, by its id.</param>
    /// <exception cref="InvalidInputException">
    /// Counts are missing or of the wrong width, or a qubit is dead.
    /// </exception>
    public CoolingResult Fit(IReadOnlyDictionary<string, Counts> counts)
    {
        var fit = new CoolingFit(_circuits.Match(counts), CoolingCircuits.UncooledSetting, QubitBit);
        Require.That(fit.HasSignal, "There is no signal: a qubit is dead, or the shots are too few.");
        return fit.WithIdealGate();
    }
}
