using SpamPipeline.Core.Calibrations.Results;
using SpamPipeline.Core.Devices;
using SpamPipeline.Core.Protocols.Readout;
using SpamPipeline.Core.Protocols.Separate;

namespace SpamPipeline.Core.Protocols.Bayes;

/// <summary>Each qubit's initial Bloch vector, detector and pulse errors, as a posterior (Landa et al.).</summary>
internal sealed class BayesProtocol : IProtocol
{
    public string Name => "bayes";

    /// <summary>The readout circuits are the paper's identity and X.</summary>
    public IReadOnlyList<string> Needs => ["readout"];

    public void Check(SweepSettings settings, Device device) => Options(settings).Check();

    public IEnumerable<GroupCircuit> Circuits(GroupContext group)
    {
        foreach (
            var sequence in BayesSequence
                .For(Options(group.Settings))
                .Where(sequence => sequence.Readout is null && !group.Named)
        )
        {
            var circuit = group.Gates.Circuit();
            foreach (var qubit in group.Qubits)
            {
                circuit.Rz(qubit, -sequence.Phase);
                for (var pulse = 0; pulse < sequence.Pulses; pulse++)
                    circuit.Sx(qubit).Barrier(qubit);
                circuit.Rz(qubit, sequence.Phase);
            }

            yield return new GroupCircuit(Setting(sequence), 0, group.Settings.Shots, circuit.Measure(group.Qubits));
        }
    }

    public GroupFit Fit(GroupContext group, GroupCounts counts, GroupFit fit) =>
        group.Named
            ? fit
            : fit with
            {
                Qubits =
                [
                    .. fit.Qubits.Select(
                        (qubit, bit) =>
                            qubit.Status == QubitStatus.Dead
                                ? qubit
                                : qubit with
                                {
                                    Bayes = FitQubit(group, counts, qubit, bit),
                                }
                    ),
                ],
            };

    public QubitCalibration CarryForward(QubitCalibration fresh, QubitCalibration earlier) =>
        fresh.Bayes is null && earlier.Bayes is { } bayes
            ? fresh with
            {
                Bayes = bayes with { MeasuredAt = bayes.MeasuredAt ?? earlier.MeasuredAt },
            }
            : fresh;

    private static BayesOptions Options(SweepSettings settings) => settings.Bayes ?? new BayesOptions();

    private static string Setting(BayesSequence sequence) =>
        sequence.Readout is null ? $"bayes {sequence.Name}" : ReadoutProtocol.Setting;

    private static BayesEstimates FitQubit(GroupContext group, GroupCounts counts, QubitCalibration qubit, int bit)
    {
        var options = Options(group.Settings);
        var data = BayesSequence
            .For(options)
            .ToDictionary(
                sequence => sequence.Name,
                sequence =>
                {
                    var runs = counts[Setting(sequence)]
                        .Where(run => (run.Ideal >> bit & 1) == (sequence.Readout ?? 0))
                        .Select(run => run.Counts)
                        .ToList();
                    return (
                        Zeros: (long)runs.Sum(run => run.Marginal([bit]).Outcomes.ToDense()[0]),
                        Shots: runs.Sum(run => run.Shots)
                    );
                }
            );

        // The joint fit: the CNOT circuits measure z₀ = s, from counts that are independent of these.
        var z0 =
            qubit.Separate is { } separate && 1 - 2 * SeparateFit.Preparation(counts, bit, separate.Estimator) is var s
                ? new Estimate(s.Value, s.StdError)
                : null;
        return BayesFit.Fit(data, options, z0, group.Settings.Seed!.Value + qubit.Qubit);
    }
}
