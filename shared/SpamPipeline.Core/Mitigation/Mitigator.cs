using SpamPipeline.Core.Knowledge;
using SpamPipeline.Core.Measurements;
using SpamPipeline.Core.Mitigation;
using SpamPipeline.Core.Mitigation.Correlated;
using SpamPipeline.Core.Mitigation.Distributions;
using SpamPipeline.Core.Mitigation.Models;
using SpamPipeline.Core.Mitigation.Pauli;
using SpamPipeline.Core.Mitigation.Variants;
using SpamPipeline.Core.Protocols.Pauli;

namespace SpamPipeline.Core;

/// <summary>Removes a calibration's errors from counts. It is safe to share between threads.</summary>
public sealed class Mitigator
{
    private readonly KnownErrors? _known;

    /// <summary>Prepares to mitigate with a calibration.</summary>
    /// <param name="calibration">The device's errors.</param>
    /// <exception cref="InvalidInputException">The calibration holds an impossible value.</exception>
    public Mitigator(Calibration calibration) => _known = new KnownErrors(calibration);

    private Mitigator(KnownErrors? known) => _known = known;

    /// <summary>Mitigates only twirled counts that come with a <see cref="MitigationOptions.Reference"/>.</summary>
    public static Mitigator Uncalibrated { get; } = new(known: null);

    internal bool IsCalibrated => _known is not null;

    internal KnownErrors Known => _known ?? throw new InvalidInputException(ModelChoice.CalibrationNeeded);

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
        var input = new MitigationInput(counts, qubits, options);
        var model = ModelChoice.For(input, _known);
        var result = Estimates.Of(input, model);
        return result with
        {
            Calibration = Reference,
            Input = InputSummary.Of([counts], IsCalibrated ? qubits : null),
            Warnings = new Diagnosis(input, model, result).Warnings(_known?.Calibration),
        };
    }

    /// <summary>The same observables and marginals, and the distribution, as the counts give them.</summary>
    internal static MitigationResult Unmitigated(Counts counts, QubitMap qubits, MitigationOptions options)
    {
        var wanted = new MitigationOptions
        {
            Observables = options.Observables,
            Marginals = options.Marginals,
            Postselect = options.Postselect,
            Conserve = options.Conserve,
            Distribution = false,
        };
        var input = new MitigationInput(counts, qubits, wanted);
        var perfect = new ProductModel(ProductReadout.Perfect(input.Qubits), input.Variants);
        var result = Estimates.Of(input, ConditionedModel.Of(perfect, input.Selection));
        if (!options.Distribution)
            return result;
        var read = input.Selection.Allowed(input.Counts.Outcomes);
        return result with { Probabilities = new KeyedValues(read.Over(read.Weights.Sum()), input.Counts.Style) };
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
        PlanAt(occasion: default, qubits, shots, order, maxCircuits);

    /// <summary>Plans for circuits that run at a known time, and so can tell a stale calibration.</summary>
    internal FlipPlan PlanAt(Occasion occasion, IReadOnlyList<int> qubits, long shots, int order, int? maxCircuits)
    {
        var clusters = new ClusterChoice(Calibration.Clusters ?? [], qubits).Used;
        var preparationErrors = qubits.Distinct().ToDictionary(qubit => qubit, Known.Preparation);
        var plan = new FlipPlanner(preparationErrors, shots).Plan(Reference, order, maxCircuits);
        var errors = preparationErrors.Keys.Select(qubit => QubitErrors.Of(Known, qubit, separates: true));
        var warnings = CalibrationWarnings.For(ModelChoice.RelianceOn([.. errors], clusters), occasion);
        return plan with { Warnings = [.. FileWarnings.Of(Calibration), .. warnings] };
    }

    /// <summary>Predicts what a random Clifford identity circuit reads, by the pauli protocol's model.</summary>
    /// <param name="qubits">The physical qubit measured into each classical bit; up to 12.</param>
    /// <param name="at">The depth, and counts to compare with if there are any.</param>
    /// <param name="input">The ideal outcome, with bit 0 the least significant.</param>
    /// <param name="spam">Which SPAM factors to use.</param>
    /// <param name="bitOrder">How to write the keys when there are no counts.</param>
    /// <param name="occasion">When and where the circuit runs.</param>
    /// <exception cref="InvalidInputException">A qubit has no model, or a number is out of range.</exception>
    internal PauliPrediction Predict(
        IReadOnlyList<int> qubits,
        DepthCounts at,
        int input = 0,
        PauliSpam spam = PauliSpam.Averaged,
        BitOrder bitOrder = BitOrder.Right,
        Occasion occasion = default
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
        var basis = new PauliBasis(Known, at.Depth, spam);
        var style = at.Counts?.Style ?? new KeyStyle(bitOrder);
        var prediction = PauliFit.Prediction(at, basis.NoiseOn(qubits).Predict(input), style);
        var ofFile = at.Counts is null ? FileWarnings.Of(Calibration) : FileWarnings.Of(Calibration, at.Counts);
        return prediction with { Warnings = [.. ofFile, .. CalibrationWarnings.For(basis.Reliance, occasion)] };
    }
}
