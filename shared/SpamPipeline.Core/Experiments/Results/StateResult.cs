using SpamPipeline.Core.Experiments.Outlines;
using SpamPipeline.Core.Measurements;
using SpamPipeline.Core.Mitigation.Models;
using SpamPipeline.Core.Numerics;
using SpamPipeline.Core.Tomography;

namespace SpamPipeline.Core.Experiments.Results;

/// <summary>
/// Reconstructs the state that a circuit makes from perfect starts. A likelihood needs counts, so each basis's variants
/// are summed into those of one circuit on a detector with the reference's errors, but none of its correlations.
/// </summary>
internal static class StateResult
{
    public static TomographyResult Of(CircuitMap map, IReadOnlyList<string> bases, ReferenceModel model)
    {
        var (qubits, _, estimator) = map.Outline.State!;
        var target = map.Outline.State.TargetMatrix;
        var detector = new Calibration { Qubits = [.. qubits.Select((_, bit) => DetectorAt(bit, model))] };
        string Named(string axes) => string.Concat(qubits.Reverse().Select(qubit => axes[map.Qubits.IndexOf(qubit)]));
        var settings = bases.Select(
            (axes, basis) => new BasisCounts(Named(axes), AsOneCircuit(basis, model, detector))
        );
        var options = new TomographyOptions
        {
            Estimator = estimator ?? default,
            Target = target,
            Drift = target is null ? null : 0,
        };
        var result = StateTomography.Reconstruct(detector, qubits, settings, options);
        return result.Fidelity is { } fidelity ? WithSites(result, fidelity, map, model) : result;
    }

    /// <summary>Its two errors are one number, which the reference's shots and δ_SP's leave in doubt.</summary>
    private static QubitCalibration DetectorAt(int bit, ReferenceModel model)
    {
        var (error, errors) = (model.ReadoutAt(bit).Error0, model.Errors[model.Qubits[bit]]);
        var variance = Estimate.OfRate(error, model.Reference.Counts.Shots).Variance + PreparationVariance(errors);
        return new QubitCalibration
        {
            Qubit = model.Qubits[bit],
            Spam0 = new Estimate(error, Math.Sqrt(variance)),
            Spam1 = new Estimate(error, Math.Sqrt(variance)),
            Preparation = new Estimate(0, 0),
            Covariance =
            [
                [variance, variance, 0],
                [variance, variance, 0],
                [0, 0, 0],
            ],
        };
    }

    private static double PreparationVariance(QubitErrors errors) =>
        errors.Separates ? errors.Source!.Preparation!.Variance : 0;

    /// <summary>It has as many shots as would give the noise of the weighted sum.</summary>
    private static Counts AsOneCircuit(int basis, ReferenceModel model, Calibration detector)
    {
        var read = TensorProduct.Apply(model.QuasiProbabilities(basis), bit =>
        {
            var error = detector.Qubits[bit].Spam0!.Value;
            return (1 - error, error, error, 1 - error);
        });
        var shares = Simplex.Project(read);

        var (variants, error) = (model.Bases[basis], model.Sites.Given(model.Preparation));
        var weights = variants.OnAllBits.Weights(error);
        var ofDraws = variants
            .OnAllBits.Remainder([.. weights.Select((_, index) => index == 0 ? 1.0 : 0)], range: 2, error)
            .Variance;
        var variance =
            variants.Circuits.Zip(weights, (counts, weight) => weight * weight / counts.Shots).Sum() + ofDraws;
        var outcomes = new Outcomes(detector.Qubits.Count, [.. shares.Select((_, outcome) => (ulong)outcome)], shares);
        return new Counts(outcomes, shots: Math.Max(2, (long)(1 / variance)));
    }

    /// <summary>
    /// A wrong error at a site moves a fidelity by at most as much, since a flip can at worst ruin the state.
    /// </summary>
    private static TomographyResult WithSites(
        TomographyResult result,
        double fidelity,
        CircuitMap map,
        ReferenceModel model
    )
    {
        var cone = map.ConeOf(Enumerable.Range(0, map.Outputs.Length));
        var (byPreparation, ofInner) = model.Sites.Chain(cone.Select(site => (site, 1.0)), model.Preparation);
        var variance =
            ofInner
            + byPreparation.Sum(each => each.Slope * each.Slope * PreparationVariance(model.Errors[each.Qubit]));
        var ranges = map.Starts.Sum(qubit => model.Errors[qubit].Preparation.Shifts.Max(Math.Abs));
        var variants = model.Bases[0].OnAllBits;
        var values = new double[model.Bases[0].Circuits.Length];
        var bounded = ranges + variants.Remainder(values, range: 1, model.Sites.Given(model.Preparation)).Disturbance;
        double Margin(double? end) =>
            double.Hypot(end!.Value - fidelity, Uncertain.Z95 * Math.Sqrt(variance)) + bounded;
        return result with
        {
            FidelityLower = Math.Min(fidelity, Math.Max(0, fidelity - Margin(result.FidelityLower))),
            FidelityUpper = Math.Max(fidelity, Math.Min(1, fidelity + Margin(result.FidelityUpper))),
            FidelityStdError = result.FidelityStdError is { } own ? Math.Sqrt(own * own + variance) : null,
        };
    }
}
