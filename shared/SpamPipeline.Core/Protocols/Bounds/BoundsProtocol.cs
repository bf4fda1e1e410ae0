using SpamPipeline.Core.Calibrations.Results;
using SpamPipeline.Core.Devices;
using SpamPipeline.Core.Numerics;
using SpamPipeline.Core.Protocols.Readout;
using SpamPipeline.Core.Protocols.Separate;

namespace SpamPipeline.Core.Protocols.Bounds;

/// <summary>Bounds on both errors that need no assumption about the CNOT's noise but its size (Lin et al., Table I).</summary>
internal sealed class BoundsProtocol : IProtocol
{
    public string Name => "bounds";

    /// <summary>Their circuits are the paper's α and β, with its SPAM averaging and randomized compiling done exhaustively.</summary>
    public IReadOnlyList<string> Needs => ["separate"];

    public void Check(SweepSettings settings, Device device) => settings.Bounds?.Check();

    public IEnumerable<GroupCircuit> Circuits(GroupContext group) => group.IsPair ? CycleBenchmark.Circuits(group) : [];

    public GroupFit Fit(GroupContext group, GroupCounts counts, GroupFit fit) =>
        fit with
        {
            Qubits =
            [
                .. fit.Qubits.Select(
                    (qubit, bit) =>
                        qubit.Separate is null ? qubit : qubit with { Bounds = Bounds(group, counts, fit, bit) }
                ),
            ],
        };

    public QubitCalibration CarryForward(QubitCalibration fresh, QubitCalibration earlier) =>
        fresh.Bounds is null && earlier.Bounds is { } bounds
            ? fresh with
            {
                Bounds = bounds with { MeasuredAt = bounds.MeasuredAt ?? earlier.MeasuredAt },
            }
            : fresh;

    private static BoundsEstimates Bounds(GroupContext group, GroupCounts counts, GroupFit fit, int bit)
    {
        var (own, ancilla) = (
            counts.Contrast(ReadoutProtocol.Setting, bit),
            counts.Contrast(ReadoutProtocol.Setting, 1 - bit)
        );
        var beta = counts.Contrast(SeparateCircuits.Setting(bit, 1), 1 - bit);
        var infidelity = CycleBenchmark.Infidelity(group, counts, [.. fit.Qubits.Select(qubit => qubit.Spam)], bit);
        var r = infidelity - Math.Min(0, infidelity.Value);

        // The qubit's polarization s lies between these, and its detector's is its own contrast over s.
        var (least, most) = ((beta - 2 * r) / ancilla, (beta + 2 * r) / ancilla);
        return new BoundsEstimates
        {
            Ancilla = group.Qubits[1 - bit],
            GateError = infidelity.Within(0, 1),
            Preparation = Between((1 - most) / 2, (1 - least) / 2),
            Readout = Between(least.Value > 0.01 ? (1 - own / least) / 2 : 0, (1 - own / most) / 2),
        };
    }

    private static Bound Between(Uncertain least, Uncertain most) =>
        new(
            least.Within(0, 0.5),
            most.Within(0, 0.5),
            Math.Clamp(least.Lower95, 0, 0.5),
            Math.Min(Math.Max(most.Value, 0) + Uncertain.Z95 * most.StdError, 0.5)
        );
}
