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
    private const string Uncooled = "uncooled";
    private const string AfterCnot = "cooled";

    // The classical bits that the two are measured into.
    private const int QubitBit = 0;
    private const int AncillaBit = 1;

    private const int Outcomes = 4;
    private const int Twirls = PauliIndex.PerQubit * PauliIndex.PerQubit;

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
        _circuits = new StandaloneCircuits([
            .. Twirled(Uncooled, gates, qubit, ancilla),
            .. Twirled(AfterCnot, gates, qubit, ancilla),
        ]);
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
        return Cooled(preparation, ancillaError).Value;
    }

    /// <summary>Solves for the preparation error from how much cooling lowered the combined error.</summary>
    /// <param name="counts">Each circuit's counts, by its id.</param>
    /// <exception cref="InvalidInputException">
    /// Counts are missing or of the wrong width, or a qubit is dead.
    /// </exception>
    public CoolingResult Fit(IReadOnlyDictionary<string, Counts> counts)
    {
        var data = _circuits.Match(counts);
        var own = data.Contrast(Uncooled, QubitBit);
        var ancilla = data.Contrast(Uncooled, AncillaBit);
        var kept = MeanAfterCnot(data, Kept);
        var keptSignal = MeanAfterCnot(data, KeptSign);
        Require.That(
            new[] { own, ancilla, keptSignal }.All(StandaloneCircuits.StandsOut),
            "There is no signal: a qubit is dead, or the shots are too few."
        );

        var polarization = Polarization(gain: keptSignal / kept / own, ancilla);
        var preparation = BitFlip.Of(polarization);
        return new CoolingResult(
            Preparation: preparation.Within(0, 0.5),
            Readout: BitFlip.Of(own / polarization).Within(0, 0.5),
            Cooled: Cooled(preparation, BitFlip.Of(ancilla)).Within(0, 0.5)
        );
    }

    private static IEnumerable<GroupCircuit> Twirled(string setting, NativeGates gates, int qubit, int ancilla)
    {
        for (var index = 0; index < Twirls; index++)
        {
            var circuit = gates.Circuit();
            if (setting == AfterCnot)
                circuit.Cnot(qubit, ancilla);
            circuit.Barrier(qubit, ancilla);

            var twirl = new PauliPair(index);
            twirl.AddTo(circuit, qubit, ancilla);
            var ideal = (twirl.ControlX ? 1 << QubitBit : 0) | (twirl.TargetX ? 1 << AncillaBit : 0);
            yield return new GroupCircuit(setting, ideal, StandaloneCircuits.AnyShots, circuit.Measure(qubit, ancilla));
        }
    }

    /// <summary>The mean of a function of the bits that differ from the ideal outcome.</summary>
    private static Uncertain MeanAfterCnot(GroupCounts data, Func<int, double> ofErrors)
    {
        Uncertain sum = 0;
        foreach (var ideal in Enumerable.Range(0, Outcomes))
            sum += data.Mean(AfterCnot, ideal, outcome => ofErrors(outcome ^ ideal));
        return sum / Outcomes;
    }

    private static double Kept(int errors) => IndexDigits.IsSet(errors, AncillaBit) ? 0 : 1;

    private static double KeptSign(int errors) => Kept(errors) == 0 ? 0 : 1 - 2 * IndexDigits.Bit(errors, QubitBit);

    /// <summary>
    /// Cooling by an ancilla of contrast a turns the polarization s into (s + a) / (1 + s·a), so the gain in contrast
    /// gives a quadratic in s.
    /// </summary>
    private static Uncertain Polarization(Uncertain gain, Uncertain a)
    {
        var discriminant = (gain - 1) * (gain - 1) + 4 * gain * a * a;
        return (1 - gain + discriminant.Pow(0.5)) / (2 * gain * a);
    }

    private static Uncertain Cooled(Uncertain error, Uncertain ancilla) =>
        error * ancilla / (error * ancilla + (1 - error) * (1 - ancilla));
}
