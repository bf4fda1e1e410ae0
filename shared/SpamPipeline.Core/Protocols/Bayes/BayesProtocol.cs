using SpamPipeline.Core.Calibrations;
using SpamPipeline.Core.Calibrations.Results;
using SpamPipeline.Core.Devices;
using SpamPipeline.Core.Numerics;
using SpamPipeline.Core.Protocols.Comparison;
using SpamPipeline.Core.Protocols.Readout;
using SpamPipeline.Core.Protocols.Tables;

namespace SpamPipeline.Core.Protocols.Bayes;

/// <summary>Each qubit's initial Bloch vector, detector and pulse errors, as a posterior (Landa et al.).</summary>
internal sealed class BayesProtocol : IProtocol
{
    public string Name => "bayes";

    public string Summary => "Each qubit's initial Bloch vector, detector and pulse errors.";

    /// <summary>The readout circuits are the paper's identity and X.</summary>
    public IReadOnlyList<string> Needs => ["readout"];

    public void Check(SweepSettings settings, Device device) => Options(settings).Check();

    public SweepSettings WithDefaults(SweepSettings settings) => settings with { Bayes = Options(settings) };

    public IEnumerable<GroupCircuit> Circuits(GroupContext group)
    {
        if (group.Named)
            return [];
        var sequences = BayesSequence.For(Options(group.Settings));
        return sequences.Where(sequence => sequence.Readout is null).Select(sequence => Circuit(group, sequence));
    }

    public GroupFit Fit(GroupContext group, GroupCounts counts, GroupFit fit)
    {
        if (group.Named)
            return fit;
        return fit with { Qubits = [.. fit.Qubits.Select((qubit, bit) => WithPosterior(group, counts, qubit, bit))] };
    }

    public IEnumerable<TableLayout> Tables(Calibration calibration) => BayesTable.Of(calibration);

    private static BayesOptions Options(SweepSettings settings) => settings.Bayes ?? new BayesOptions();

    private static string Setting(BayesSequence sequence) =>
        sequence.Readout is null ? $"bayes {sequence.Name}" : ReadoutProtocol.Setting;

    private static GroupCircuit Circuit(GroupContext group, BayesSequence sequence)
    {
        var circuit = group.Gates.Circuit();
        foreach (var qubit in group.Qubits)
            sequence.AddTo(circuit, qubit);
        return new GroupCircuit(Setting(sequence), Ideal: 0, group.Settings.Shots, circuit.Measure(group.Qubits));
    }

    private static QubitCalibration WithPosterior(
        GroupContext group,
        GroupCounts counts,
        QubitCalibration qubit,
        int bit
    )
    {
        if (qubit.Status == QubitStatus.Dead)
            return qubit;
        var options = Options(group.Settings);
        var sequences = BayesSequence.For(options);
        var data = sequences.ToDictionary(sequence => sequence.Name, sequence => Tally(counts, sequence, bit));
        var seed = group.Settings.Seed!.Value + qubit.Qubit;
        var posterior = BayesFit.Fit(data, options, MeasuredZ0(counts, qubit, bit), seed);
        posterior = posterior with { Z0Method = qubit.PreparationSource?.Method };
        return qubit with { Bayes = posterior.Z0Measured ? Widened(posterior, PreparationRange.Of(qubit)) : posterior };
    }

    /// <summary>
    /// The method of measuring δ_SP leaves z₀ anywhere in a range. The data fix π_z times the Bloch vector, so the
    /// vector scales with z₀ and π_z against it.
    /// </summary>
    private static BayesEstimates Widened(BayesEstimates posterior, PreparationRange range)
    {
        Estimate OfState(Estimate part) =>
            part.Widened([.. range.PolarizationRatios.Select(ratio => part.Value * (ratio - 1))], -1, 1);
        return posterior with
        {
            X0 = OfState(posterior.X0),
            Y0 = OfState(posterior.Y0),
            Z0 = OfState(posterior.Z0),
            PiZ = range.WidenDetector(posterior.PiZ),
        };
    }

    private static (long Zeros, long Shots) Tally(GroupCounts counts, BayesSequence sequence, int bit)
    {
        var prepared = sequence.Readout ?? 0;
        var runs = counts[Setting(sequence)].Where(run => IndexDigits.Bit(run.Ideal, bit) == prepared).ToList();
        var zeros = runs.Sum(run => run.Counts.Marginal([bit]).Outcomes.ToDense()[0]);
        return ((long)zeros, runs.Sum(run => run.Counts.Shots));
    }

    /// <summary>The joint fit: the best δ_SP gives z₀ = s, which is taken to be independent of these counts.</summary>
    private static Estimate? MeasuredZ0(GroupCounts counts, QubitCalibration qubit, int bit)
    {
        if (MeasuredPolarization.Of(counts, qubit, bit) is not { } polarization)
            return null;
        return new Estimate(polarization.Value, polarization.StdError);
    }
}
