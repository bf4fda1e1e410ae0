using SpamPipeline.Core.Calibrations;
using SpamPipeline.Core.Calibrations.Results;
using SpamPipeline.Core.Devices;
using SpamPipeline.Core.Protocols.Tables;

namespace SpamPipeline.Core.Protocols.Pauli;

/// <summary>How bit flips grow with a circuit's depth, for each pair and named group (Shaib et al.).</summary>
internal sealed class PauliProtocol : IProtocol
{
    private const int LargestGroup = 8;

    public string Name => "pauli";

    public string Summary => "How bit flips grow with a circuit's depth, and how they are correlated.";

    public string PoorFitAdvice =>
        "Its signal does not fall exponentially with depth. "
        + "Recalibrate its pulses, or fit depths near the one that you need.";

    public IReadOnlyList<string> Needs => ["readout"];

    public bool UsesPairs => true;

    public int LargestNamedGroup => LargestGroup;

    public void Check(SweepSettings settings, Device device) => settings.Pauli?.Check();

    public SweepSettings WithDefaults(SweepSettings settings) => settings with { Pauli = PauliOptions.Of(settings) };

    public IEnumerable<GroupCircuit> Circuits(GroupContext group) => CliffordCircuits.For(group);

    public GroupFit Fit(GroupContext group, GroupCounts counts, GroupFit fit)
    {
        var allBits = Enumerable.Range(0, group.Qubits.Count);
        int[] liveBits = [.. allBits.Where(bit => fit.Qubits[bit].Status != QubitStatus.Dead)];
        if (liveBits.Length == 0)
            return fit;
        return fit with { Pauli = GroupNoiseFit.Of(group, counts, liveBits) };
    }

    public Calibration Assemble(Calibration calibration, IReadOnlyList<GroupFit> fits)
    {
        var fitted = fits.Select(fit => fit.Pauli).OfType<GroupNoise>();
        GroupNoise[] groups = [.. fitted.Select(group => group with { MeasuredAt = calibration.MeasuredAt })];
        return groups.Length == 0 ? calibration : calibration with { Pauli = groups };
    }

    public void Check(Calibration calibration)
    {
        Require.NoNulls(calibration.Pauli, "pauli");
        foreach (var group in calibration.Pauli ?? [])
        {
            QubitGroups.Check(group.Qubits, LargestGroup);
            var parityCount = 1 << group.Qubits.Count;
            Require.That(
                HasValidDecays(group, parityCount) && HasValidInputs(group, parityCount) && HasEveryErrorRate(group),
                $"The pauli model of [{Require.List(group.Qubits)}] needs {parityCount} SPAM factors and eigenvalues "
                    + $"of at most 1, and an error rate for each qubit."
            );
            Require.That(
                group.InputSampling is null || IsValid(group.InputSampling),
                $"The inputSampling of the pauli model of [{Require.List(group.Qubits)}] needs its sweep's depths, "
                    + $"and shots and a dispersion of at least 1."
            );
            Require.That(
                HasValidSignals(group),
                $"The signals of the pauli model of [{Require.List(group.Qubits)}] need a list for each qubit, "
                    + $"of points with a depth, a value from -1 to 1 and a stdError from 0 to 1."
            );
            Require.Rate(group.FitProbability ?? 1, "A pauli model's fitProbability");
        }
    }

    public IEnumerable<TableLayout> Tables(Calibration calibration)
    {
        var rows =
            from model in calibration.Pauli ?? []
            from member in model.Qubits.Zip(model.QubitErrorRates)
            select TableRow.Of(model, Cell.Of(model.Qubits), member.First, member.Second);
        return [new("Pauli noise", ["group", "qubit", Column.Rate("bit flips a layer")], rows)];
    }

    private static bool IsValid(InputSampling sampling) =>
        sampling is { Depths: not null, Shots: >= 1, Dispersion: >= 1 }
        && double.IsFinite(sampling.Shots + sampling.Dispersion)
        && PauliOptions.AreDepths(sampling.Depths);

    private static bool HasValidSignals(GroupNoise group)
    {
        if (group.Signals is not { } signals)
            return true;
        return signals.Length == group.Qubits.Count && signals.All(points => points?.All(IsValid) == true);

        static bool IsValid(DecayPoint? point) =>
            point is { Depth: >= 0, Value: >= -1 and <= 1, StdError: >= 0 and <= 1 };
    }

    private static bool HasValidDecays(GroupNoise group, int parityCount)
    {
        return group.Deviations.Count <= PrincipalDeviations.Most
            && IsValid(group.Decays)
            && group.Deviations.All(IsValid);

        bool IsValid(Decays? decays) =>
            decays is not null
            && AreSpamFactors(decays.SpamFactors, parityCount)
            && AreEigenvalues(decays.Eigenvalues, parityCount);
    }

    private static bool HasValidInputs(GroupNoise group, int parityCount)
    {
        var byInput = group.InputSpamFactors;
        if (byInput is null)
            return true;
        return byInput.Length == parityCount && byInput.All(factors => AreSpamFactors(factors, parityCount));
    }

    private static bool HasEveryErrorRate(GroupNoise group) =>
        group.QubitErrorRates.Count == group.Qubits.Count && group.QubitErrorRates.All(rate => rate is not null);

    private static bool AreSpamFactors(double[]? values, int count) =>
        values?.Length == count && values.All(value => Math.Abs(value) <= Decays.LargestSpamFactor);

    private static bool AreEigenvalues(double[]? values, int count) =>
        values?.Length == count && values.All(value => value is >= 0 and <= 1);
}
