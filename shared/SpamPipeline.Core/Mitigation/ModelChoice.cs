using SpamPipeline.Core.Calibrations.Results;
using SpamPipeline.Core.Diagnostics;
using SpamPipeline.Core.Knowledge;
using SpamPipeline.Core.Measurements;
using SpamPipeline.Core.Mitigation.Correlated;
using SpamPipeline.Core.Mitigation.Distributions;
using SpamPipeline.Core.Mitigation.Models;
using SpamPipeline.Core.Mitigation.Pauli;
using SpamPipeline.Core.Protocols.Pauli;

namespace SpamPipeline.Core.Mitigation;

/// <summary>Makes the one noise model that a request calls for.</summary>
internal static class ModelChoice
{
    public const string CalibrationNeeded =
        "The request lacks device, or a calibration. Only twirled counts with a reference need none.";

    public static INoiseModel For(MitigationInput input, KnownErrors? known) =>
        ConditionedModel.Of(OfAllShots(input, known), input.Selection);

    /// <summary>What a result rests on, if it inverts these errors and clusters.</summary>
    public static Reliance RelianceOn(
        IReadOnlyCollection<QubitErrors> errors,
        IReadOnlyList<ReadoutCluster> clusters
    ) =>
        new([.. errors.Select(qubit => qubit.Source!)])
        {
            Separated = [.. errors.Where(qubit => qubit.Separates).Select(qubit => qubit.Source!)],
            Clusters = clusters,
            Fits = [.. clusters.Select(UsedFit.Of)],
        };

    private static INoiseModel OfAllShots(MitigationInput input, KnownErrors? known)
    {
        if (input.Reference is { } reference)
            return ByReference(input, new TwirledReference(reference), known);
        Require.That(known is not null, CalibrationNeeded);
        var drift = new Drift(input.Options.CountsTime, input.Options.Drift);
        return input.Options.Depth is { } depth
            ? ByDepth(input, known, depth, drift)
            : ByCalibration(input, known, drift);
    }

    private static ProductModel ByCalibration(MitigationInput input, KnownErrors known, Drift drift)
    {
        var errors = ErrorsOf(input, known, qubit => ErrorsOf(qubit, known, input.Options.Method));
        var qubits = input.InvertedQubits;
        var clusters = new ClusterChoice(ClustersOf(known, input.Options), qubits);
        var withNone = new Dictionary<int, QubitErrors>(errors) { [QubitErrors.NoQubit] = QubitErrors.None };
        var readout = new ProductReadout(qubits, withNone, clusters.Used, input.Counts.Twirls);
        var steering = input.Options.Steering.Select(read => known.Usable(read.Qubit).Spam);
        return new ProductModel(readout, input.Variants)
        {
            Method = MethodOf(errors.Values, input),
            Drift = drift,
            WrongBranches =
                1 - steering.Aggregate(1.0, (right, spam) => right * (1 - Math.Max(spam.Error0, spam.Error1))),
            Reliance = RelianceOn(errors.Values, clusters.Used),
            Assumptions = [.. clusters.Warnings, .. SearchWarnings.For(known.Calibration, input.Qubits)],
        };
    }

    /// <summary>A calibration supplies only δ_SP. Its signs of crosstalk matter, since that can bias δ_SP.</summary>
    private static ReferenceModel ByReference(MitigationInput input, TwirledReference reference, KnownErrors? known)
    {
        var method = input.Options.Method;
        Require.That(
            (method != MitigationMethod.Readout && input.Flipped.Count == 0) || known is not null,
            "The readout and separate methods take δ_SP out of the reference, so they need a device or a calibration."
        );
        var bits = input.Qubits.ToList();
        QubitErrors ErrorsAt(int qubit)
        {
            var seen = bits.Contains(qubit) ? reference.ErrorsAt(bits.IndexOf(qubit)) : default;
            var isCalibrated = method == MitigationMethod.Readout || known?.Find(qubit)?.Preparation is not null;
            return isCalibrated
                ? ErrorsOf(qubit, known!, method) with
                {
                    Spam = seen,
                }
                : new QubitErrors(seen) { Preparation = QubitErrors.Unmeasured(seen) };
        }

        var errors = ErrorsOf(input, known, ErrorsAt);
        var separated = errors.Values.Where(qubit => qubit.Separates).ToList();
        return new ReferenceModel([input.Variants], reference, input.Qubits, errors)
        {
            Method = MethodOf(errors.Values, input),
            Drift = new Drift(CountsTime: null, input.Options.Drift ?? 0),
            PreparationDrift = new Drift(input.Options.CountsTime, input.Options.Drift) { Floor = 0 },
            Reliance = separated.Count > 0 ? RelianceOn(separated, clusters: []) : null,
        };
    }

    private static INoiseModel ByDepth(MitigationInput input, KnownErrors known, int depth, Drift drift)
    {
        var (counts, qubits, options) = (input.Counts, input.Qubits, input.Options);
        PauliFit.CheckDepth(depth);
        Require.That(
            qubits.Distinct().Count() == qubits.Count,
            "The pauli method cannot take a qubit that is measured twice."
        );
        var basis = new PauliBasis(known, depth, options.Spam ?? PauliSpam.Averaged);
        Warning[] ofTwirls = counts.Twirls is null ? [] : [Twirls.NotAllowedFor];
        Warning[] assumed =
        [
            .. ofTwirls,
            .. ClusterWarnings.Unused(ClustersOf(known, options), qubits, "The pauli method"),
        ];
        if (qubits.Count <= Distribution.FullWidth || options.Spam == PauliSpam.Input)
            return new PauliModel(counts, qubits, basis, drift) { Assumptions = assumed };

        var errors = qubits.ToDictionary(qubit => qubit, qubit => PauliModel.ErrorsOf(qubit, basis));
        var independent = WarningCode.CorrelationsIgnored.Saying(
            $"Beyond {Distribution.FullWidth} bits, the pauli method takes the qubits' errors to be independent."
        );
        return new ProductModel(new ProductReadout(qubits, errors), input.Variants)
        {
            Method = MitigationMethod.Pauli,
            Drift = drift,
            Reliance = basis.Reliance,
            Assumptions = [.. options.AsksForErrorBars ? basis.UnknownErrors() : [], independent, .. assumed],
        };
    }

    private static IReadOnlyList<ReadoutCluster> ClustersOf(KnownErrors known, MitigationOptions options) =>
        options.Correlations ? known.Calibration.Clusters ?? [] : [];

    /// <summary>Those of the measured qubits, and of the flipped ones, whose δ_SP must be known.</summary>
    private static Dictionary<int, QubitErrors> ErrorsOf(
        MitigationInput input,
        KnownErrors? known,
        Func<int, QubitErrors> errorsOf
    )
    {
        var flipped = input.Flipped.SelectMany(circuit => circuit.Qubits).ToList();
        var errors = input.Qubits.Union(flipped).ToDictionary(qubit => qubit, errorsOf);
        flipped.ForEach(qubit => known!.RequirePreparation(qubit));
        return errors;
    }

    /// <summary>By default δ_SP is taken out wherever it is known. To ask for that by name is to need it.</summary>
    private static QubitErrors ErrorsOf(int qubit, KnownErrors known, MitigationMethod? asked)
    {
        if (asked == MitigationMethod.Readout)
            known.RequirePreparation(qubit);
        return QubitErrors.Of(known, qubit, separates: asked != MitigationMethod.Combined);
    }

    private static MitigationMethod MethodOf(IEnumerable<QubitErrors> errors, MitigationInput input)
    {
        if (input.Flipped.Count > 0)
            return MitigationMethod.Separate;
        var separatesAny = errors.Any(qubit => qubit.Separates && qubit.Source!.HasOwnPreparation);
        return input.Options.Method ?? (separatesAny ? MitigationMethod.Readout : MitigationMethod.Combined);
    }
}
