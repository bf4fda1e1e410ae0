using SpamPipeline.Core.Calibrations.Results;
using SpamPipeline.Core.Devices;
using SpamPipeline.Core.Numerics;
using SpamPipeline.Core.Protocols.Readout;
using SpamPipeline.Core.Protocols.Separate;
using SpamPipeline.Core.Protocols.Tables;

namespace SpamPipeline.Core.Protocols.Bounds;

/// <summary>
/// Bounds on both errors that need no assumption about the CNOT's noise but its size (Lin et al., Table I).
/// </summary>
internal sealed class BoundsProtocol : IProtocol
{
    /// <summary>A smaller polarization is too near zero to divide by.</summary>
    private const double LeastPolarization = 0.01;

    public string Name => "bounds";

    public string Summary => "Ranges for both errors that assume only the size of the CNOT's noise.";

    /// <summary>
    /// Their circuits are the paper's α and β, with its SPAM averaging and randomized compiling done exhaustively.
    /// </summary>
    public IReadOnlyList<string> Needs => ["separate"];

    public void Check(SweepSettings settings, Device device) => settings.Bounds?.Check();

    public SweepSettings WithDefaults(SweepSettings settings) => settings with { Bounds = settings.Bounds ?? new() };

    public IEnumerable<GroupCircuit> Circuits(GroupContext group) => group.IsPair ? CycleBenchmark.Circuits(group) : [];

    public GroupFit Fit(GroupContext group, GroupCounts counts, GroupFit fit)
    {
        QubitCalibration WithBounds(QubitCalibration qubit, int bit) =>
            qubit.Separate is null ? qubit : qubit with { Bounds = Bounds(group, counts, fit, bit) };
        return fit with { Qubits = [.. fit.Qubits.Select(WithBounds)] };
    }

    public IEnumerable<TableLayout> Tables(Calibration calibration) =>
        [
            TableLayout.OfQubits(
                calibration,
                qubit => qubit.Bounds,
                "Lin's bounds, at 95%",
                Column.Rates("preparation from", "preparation to", "readout from", "readout to", "CNOT error"),
                bounds =>
                    [
                        bounds.Preparation.Lower,
                        bounds.Preparation.Upper,
                        bounds.Readout.Lower,
                        bounds.Readout.Upper,
                        bounds.GateError,
                    ]
            ),
        ];

    private static BoundsEstimates Bounds(GroupContext group, GroupCounts counts, GroupFit fit, int bit)
    {
        // The paper's α and β are the ancilla's contrast without and with a CNOT, and r is that gate's infidelity.
        var ancillaBit = 1 - bit;
        var own = counts.Contrast(ReadoutProtocol.Setting, bit);
        var alpha = ReadoutProtocol.ContrastOfEqualStates(counts, ancillaBit);
        var beta = counts.Contrast(SeparateCircuits.Setting(bit, 1), ancillaBit);
        var infidelity = CycleBenchmark.Infidelity(group, counts, [.. fit.Qubits.Select(qubit => qubit.Spam)], bit);
        var r = RaisedToZero(infidelity);

        // The qubit's polarization s lies between these, and its detector's is its own contrast over s.
        var least = (beta - 2 * r) / alpha;
        var most = (beta + 2 * r) / alpha;
        var leastReadout = least.Value > LeastPolarization ? BitFlip.Of(own / least) : 0;
        return new BoundsEstimates
        {
            Ancilla = group.Qubits[ancillaBit],
            GateError = infidelity.Within(0, 1),
            Preparation = Between(BitFlip.Of(most), BitFlip.Of(least)),
            Readout = Between(leastReadout, BitFlip.Of(own / most)),

            // Neither the infidelity nor an error's upper bound can be negative.
            FitProbability = Significance.OfWorst(
                Significance.AboveZero(0 - infidelity),
                Significance.AboveZero(least - 1),
                Significance.AboveZero(own - most)
            ),
        };
    }

    /// <summary>Moves a negative value to zero, and keeps its error.</summary>
    private static Uncertain RaisedToZero(Uncertain number) => number - Math.Min(0, number.Value);

    private static Bound Between(Uncertain least, Uncertain most)
    {
        var lower = Math.Clamp(least.Lower95, 0, 0.5);
        var upper = Math.Min(Math.Max(most.Value, 0) + Uncertain.Z95 * most.StdError, 0.5);
        return new Bound(least.Within(0, 0.5), most.Within(0, 0.5), lower, upper);
    }
}
