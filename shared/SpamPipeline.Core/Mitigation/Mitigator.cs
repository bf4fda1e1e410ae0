using SpamPipeline.Core.Knowledge;
using SpamPipeline.Core.Measurements;
using SpamPipeline.Core.Mitigation;
using SpamPipeline.Core.Mitigation.Correlated;
using SpamPipeline.Core.Mitigation.Distributions;
using SpamPipeline.Core.Mitigation.Pauli;
using SpamPipeline.Core.Mitigation.Twirling;
using SpamPipeline.Core.Protocols.Pauli;

namespace SpamPipeline.Core;

/// <summary>Removes a calibration's errors from counts. It is safe to share between threads.</summary>
public sealed class Mitigator
{
    internal const string CalibrationNeeded =
        "The request lacks device, or a calibration. Only twirled counts with a reference need none.";

    private readonly KnownErrors? _known;

    /// <summary>Prepares to mitigate with a calibration.</summary>
    /// <param name="calibration">The device's errors.</param>
    /// <exception cref="InvalidInputException">The calibration holds an impossible value.</exception>
    public Mitigator(Calibration calibration) => _known = new KnownErrors(calibration);

    private Mitigator(KnownErrors? known) => _known = known;

    /// <summary>Mitigates only twirled counts that come with a <see cref="MitigationOptions.Reference"/>.</summary>
    public static Mitigator Uncalibrated { get; } = new(known: null);

    internal bool IsCalibrated => _known is not null;

    internal KnownErrors Known => _known ?? throw new InvalidInputException(CalibrationNeeded);

    internal Calibration Calibration => Known.Calibration;

    internal CalibrationReference Reference => _known?.Reference ?? new(null, null);

    /// <summary>Mitigates one circuit's counts.</summary>
    /// <param name="counts">The counts.</param>
    /// <param name="qubits">The physical qubit that was measured into each classical bit, from bit 0.</param>
    /// <param name="options">The method, observables and flipped circuits.</param>
    /// <exception cref="InvalidInputException">
    /// The widths disagree, or a qubit is dead or lacks what the method needs.
    /// </exception>
    public MitigationResult Mitigate(Counts counts, IReadOnlyList<int> qubits, MitigationOptions? options = null) =>
        MitigateBits(counts, QubitMap.Of(qubits), options ?? new MitigationOptions());

    /// <summary>
    /// Sums over the bits without a qubit. Observables and marginals number the bits as the input does.
    /// </summary>
    internal MitigationResult MitigateBits(Counts counts, QubitMap qubits, MitigationOptions options)
    {
        Require.That(Enum.IsDefined(options.Estimator), "The estimator must be inverse, mixture or auto.");
        var method = MethodFor(options);
        var flipped = method == MitigationMethod.Separate ? options.Flipped : [];
        CheckSizes(qubits.Qubits, flipped.Count, options);
        counts = TwirledInput.Settle(counts, options);
        var kept = qubits.Keep(counts);
        var keptFlipped = flipped.Select(circuit => circuit with { Counts = qubits.Keep(circuit.Counts) });
        var onKeptBits = options with
        {
            Observables = [.. options.Observables.Select(observable => observable.On(qubits, counts.Style))],
            Marginals = [.. options.Marginals.Select(bits => Marginals.Places(bits, qubits))],
            Flipped = flipped.Count > 0 ? [.. keptFlipped] : options.Flipped,
            Reference = TwirledInput.Reference(options, qubits),
        };
        var result = options.Reference is null
            ? SeenBy(kept, qubits.Qubits, method).Correct(kept, qubits.Qubits, method, onKeptBits)
            : new ReferenceMitigation(kept, qubits.Qubits, onKeptBits, _known).Run(Reference);
        var others = flipped.Select(circuit => (FlippedPlace(circuit.Qubits), circuit.Counts));
        if (options.Reference is { } reference)
            others = others.Append((TwirledInput.ReferencePlace, reference));
        var ofReaders = InputWarnings.Of(counts, qubits).Concat(InputWarnings.Of(others, qubits));
        return result with
        {
            Estimator = options.Distribution ? result.Distribution.Estimator : null,
            EstimatorReason = result.Distribution.Reason,
            Input = InputSummary.Of([counts], IsCalibrated ? qubits : null),
            Marginals = [.. result.Marginals.Zip(options.Marginals, (marginal, bits) => marginal with { Bits = bits })],
            Warnings =
            [
                .. TwirledInput.Review(ofReaders, kept, onKeptBits, qubits),
                .. new ObservableWarnings(counts, qubits).For(options.Observables),
                .. result.Warnings,
            ],
        };
    }

    /// <summary>What messages call a flipped circuit.</summary>
    internal static string FlippedPlace(IReadOnlyList<int> qubits) => $"The flipped circuit [{Require.List(qubits)}]";

    /// <summary>Twirled counts see each error averaged over the masks. The pauli method has its own factors.</summary>
    private Mitigator SeenBy(Counts counts, IReadOnlyList<int> qubits, MitigationMethod method) =>
        counts.Twirls is { } twirls && method != MitigationMethod.Pauli
            ? new Mitigator(AveragedErrors.Under(twirls, qubits, Known))
            : this;

    private MitigationResult Correct(
        Counts counts,
        IReadOnlyList<int> qubits,
        MitigationMethod method,
        MitigationOptions options
    )
    {
        var flipped = method == MitigationMethod.Separate ? options.Flipped : [];
        Counts[] circuits = [counts, .. flipped.Select(circuit => circuit.Counts)];
        CheckPauliOptions(method, options);
        var clusters = options.Correlations ? Calibration.Clusters ?? [] : [];

        if (options.Depth is { } depth)
        {
            PauliFit.CheckDepth(depth);
            var pauli = new PauliMitigation(Known, depth, options.Spam ?? PauliSpam.Averaged);
            var averaged = pauli.Mitigate(counts, qubits, options);
            var unused = ClusterWarnings.Unused(clusters, qubits, "The pauli method");
            return WithFileWarnings(averaged with { Warnings = [.. averaged.Warnings, .. unused] }, counts);
        }

        var choice = new ClusterChoice(clusters, qubits);
        var correction = new Correction(Known, qubits, method, flipped.Select(circuit => circuit.Qubits), choice.Used);
        var result = Apply(correction, circuits, options);
        var reliance = correction.Reliance with { HasErrorBars = options.AsksForErrorBars };
        var ofCalibration = CalibrationWarnings.For(reliance, options.CountsTime);
        result = result with
        {
            Clusters = choice.Used.Count > 0 ? [.. choice.Used.Select(cluster => cluster.Qubits)] : null,
            Warnings =
            [
                .. ofCalibration,
                .. choice.Warnings,
                .. SearchWarnings.For(Calibration, qubits),
                .. result.Warnings,
            ],
        };
        return WithFileWarnings(result, counts);
    }

    /// <summary>Ranks flipped circuits by the bias that they remove, and shares out a budget of shots.</summary>
    /// <param name="qubits">Every physical qubit that the circuit acts on, measured or not.</param>
    /// <param name="shots">The budget for the circuit and its flipped copies together.</param>
    /// <param name="order">The most qubits that one circuit may flip.</param>
    /// <param name="maxCircuits">The most flipped circuits to list.</param>
    /// <exception cref="InvalidInputException">
    /// A qubit is dead or has no preparation error, or a number is out of range.
    /// </exception>
    public FlipPlan Plan(IReadOnlyList<int> qubits, long shots, int order = 1, int? maxCircuits = null) =>
        PlanAt(countsTime: null, qubits, shots, order, maxCircuits);

    /// <summary>Plans for circuits that run at a known time, and so can tell a stale calibration.</summary>
    internal FlipPlan PlanAt(
        DateTimeOffset? countsTime,
        IReadOnlyList<int> qubits,
        long shots,
        int order,
        int? maxCircuits
    )
    {
        var clusters = new ClusterChoice(Calibration.Clusters ?? [], qubits).Used;
        var correction = new Correction(Known, qubits, MitigationMethod.Readout, [], clusters);
        var preparationErrors = qubits.Distinct().ToDictionary(qubit => qubit, correction.Preparation);
        var plan = new FlipPlanner(preparationErrors, shots).Plan(Reference, order, maxCircuits);
        var warnings = CalibrationWarnings.For(correction.Reliance, countsTime);
        return plan with { Warnings = [.. FileWarnings.Of(Calibration), .. warnings] };
    }

    /// <summary>Predicts what a random Clifford identity circuit reads, by the pauli protocol's model.</summary>
    /// <param name="qubits">The physical qubit measured into each classical bit; up to 12.</param>
    /// <param name="at">The depth, and counts to compare with if there are any.</param>
    /// <param name="input">The ideal outcome, with bit 0 the least significant.</param>
    /// <param name="spam">Which SPAM factors to use.</param>
    /// <param name="bitOrder">How to write the keys when there are no counts.</param>
    /// <param name="time">When the circuit runs, so that a stale calibration can be noticed.</param>
    /// <exception cref="InvalidInputException">A qubit has no model, or a number is out of range.</exception>
    internal PauliPrediction Predict(
        IReadOnlyList<int> qubits,
        DepthCounts at,
        int input = 0,
        PauliSpam spam = PauliSpam.Averaged,
        BitOrder bitOrder = BitOrder.Right,
        DateTimeOffset? time = null
    )
    {
        Require.That(
            qubits.Count is >= 1 and <= Distribution.FullWidth && qubits.Distinct().Count() == qubits.Count,
            $"A prediction takes 1 to {Distribution.FullWidth} different qubits."
        );
        var outcomes = 1 << qubits.Count;
        Require.That(input >= 0 && input < outcomes, $"The input has more than {qubits.Count} bits.");
        at.Counts?.CheckWidth(qubits.Count);
        PauliFit.CheckDepth(at.Depth);
        var noise = new DepthNoise(Known, qubits, at.Depth, spam);
        var style = at.Counts?.Style ?? new KeyStyle(bitOrder);
        var prediction = PauliFit.Prediction(at, noise.Predict(input), style);
        var ofFile = at.Counts is null ? FileWarnings.Of(Calibration) : FileWarnings.Of(Calibration, at.Counts);
        return prediction with { Warnings = [.. ofFile, .. PauliWarnings.For([noise], hasErrorBars: false, time)] };
    }

    /// <summary>The limits that can be checked before any counts are read.</summary>
    internal static void CheckSizes(IReadOnlyList<int> qubits, int flipped, MitigationOptions options)
    {
        Require.That(
            qubits.Count <= Limits.MitigatedBits,
            $"{qubits.Count} qubits are listed; the limit is {Limits.MitigatedBits}."
        );
        Require.That(
            flipped < Limits.FlippedCircuits,
            $"There are {flipped} flipped circuits; the limit is {Limits.FlippedCircuits - 1}."
        );
        Require.That(
            options.Observables.Sum(observable => observable.Terms.Count) <= Limits.ObservableTerms,
            $"The observables have more than {Limits.ObservableTerms} terms, the limit."
        );
        Require.NoNulls(options.Marginals, "marginals");
        var marginalOutcomes = options.Marginals.Sum(bits => 1L << Math.Min(bits.Count, Limits.MarginalBits));
        Require.That(
            marginalOutcomes <= Limits.MarginalOutcomes,
            $"The marginals have more than {Limits.MarginalOutcomes:N0} outcomes, the limit."
        );
    }

    private MitigationResult WithFileWarnings(MitigationResult result, Counts counts) =>
        result with
        {
            Warnings = [.. FileWarnings.Of(Calibration, counts), .. result.Warnings],
        };

    private static MitigationMethod MethodFor(MitigationOptions options)
    {
        if (options.Method is not { } asked)
            return options.Flipped.Count > 0 ? MitigationMethod.Separate : MitigationMethod.Combined;
        Require.That(
            asked != MitigationMethod.Separate || options.Flipped.Count > 0,
            "The separate method needs flipped circuits; give flipped, or use the readout method."
        );
        return asked;
    }

    private static void CheckPauliOptions(MitigationMethod method, MitigationOptions options)
    {
        var hasDepth = options.Depth is not null;
        var hasNeither = options.Depth is null && options.Spam is null;
        Require.That(
            method == MitigationMethod.Pauli ? hasDepth : hasNeither,
            "The pauli method needs a depth, and no other method takes depth or spam."
        );
    }

    /// <summary>
    /// Corrects the raw circuit, which comes first, together with any flipped ones. The calibration's own warnings are
    /// the caller's to add.
    /// </summary>
    internal MitigationResult Apply(Correction correction, Counts[] circuits, MitigationOptions options)
    {
        var raw = circuits[0];
        var distribution = options.Distribution
            ? EstimatorChoice.Estimate(circuits, correction.Expansion.Weights, correction.Inverse, options.Estimator)
            : DistributionEstimate.None;
        var expectations = options
            .Observables.Select(observable => Expectations.Of(observable, circuits, correction))
            .ToArray();
        var result = new MitigationResult
        {
            Calibration = Reference,
            Method = correction.Method,
            Shots = raw.Shots,
            Probabilities = distribution.Probabilities,
            QuasiProbabilities = distribution.Quasi,
            Distribution = distribution,
            Expectations = expectations,
            Marginals = [.. options.Marginals.Select(bits => Marginals.Of(bits, circuits, correction))],
        };
        var range = new PhysicalRange(options.Observables, result);
        range.AddOutcomes(distribution, projector => Expectations.Of(projector, circuits, correction));
        return result with
        {
            Warnings =
            [
                .. ResultWarnings.For(raw, options, result),
                .. ResultWarnings.OfFlips(correction, expectations),
                .. range.Warnings(),
            ],
        };
    }
}
