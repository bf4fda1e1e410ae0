using SpamPipeline.Core.Calibrations;
using SpamPipeline.Core.Calibrations.Results;
using SpamPipeline.Core.Numerics;
using SpamPipeline.Core.Protocols.Detector;

namespace SpamPipeline.Core.Knowledge;

/// <summary>
/// What a POVM says of one qubit's combined errors. The states 0 and 1 fix those far better than the POVM's standard
/// errors suggest, since they are seldom misread. So the standard errors only tell how many shots there were.
/// </summary>
/// <param name="Pi0">The coefficient of I in the element for reading 0.</param>
/// <param name="PiZ">The coefficient of Z in it.</param>
/// <param name="PerShot">About 1 over the shots in each of the qubit's six states.</param>
/// <param name="FittedVariance">About the variance of the δ_SP that the POVM was fitted with.</param>
/// <param name="PreparationKnown">Whether there was such a δ_SP.</param>
/// <param name="MeasuredAt">When the POVM was measured.</param>
internal sealed record ClassicalPart(
    double Pi0,
    double PiZ,
    double PerShot,
    double FittedVariance,
    bool PreparationKnown,
    DateTimeOffset? MeasuredAt
)
{
    /// <summary>π₀ is the mean of six frequencies, of which four are near ½ and bring nearly all its noise.</summary>
    public static ClassicalPart Of(QubitDetector detector) =>
        new(
            detector.Pi0.Value,
            detector.PiZ.Value,
            PerShot: PauliState.Count * PauliState.Count * detector.Pi0.Variance,
            FittedVariance: detector.PiZ.Variance,
            detector.PreparationKnown,
            detector.MeasuredAt
        );

    /// <summary>One qubit of a group, with the others' states and readings averaged over.</summary>
    public static ClassicalPart Of(GroupDetector group, int bit, QubitCalibration qubit)
    {
        var size = group.Elements.Count;
        var zeros = group.Elements.Where((_, outcome) => IndexDigits.Bit(outcome, bit) == 0).ToList();
        double pi0 = 0;
        double piZ = 0;
        for (var state = 0; state < size; state++)
        {
            var readsZero = zeros.Sum(element => element.Real[state][state]) / size;
            pi0 += readsZero;
            piZ += IndexDigits.Bit(state, bit) == 0 ? readsZero : -readsZero;
        }

        var perShotOfProduct = group.StdError * group.StdError / DetectorFit.OneShotVariance(size);
        return new ClassicalPart(
            pi0,
            piZ,
            PerShot: perShotOfProduct / PauliState.Products(group.Qubits.Count - 1),
            FittedVariance: qubit.Preparation?.Variance ?? 0,
            group.PreparationKnown,
            group.MeasuredAt
        );
    }

    /// <summary>The combined errors that it would give the qubit, with the qubit's δ_SP.</summary>
    public CombinedErrors Predict(QubitCalibration qubit)
    {
        var preparation = PreparationKnown ? qubit.Preparation : null;
        var signal = PiZ * (1 - 2 * (preparation?.Value ?? 0));

        // The noise of δ_SP cancels if it is the very one that the POVM was fitted with.
        var cancels = preparation is null || (preparation.MeasuredAt ?? qubit.MeasuredAt) == MeasuredAt;
        var ofPreparation = cancels ? 0 : FittedVariance + preparation!.Variance;
        Estimate Error(double predicted, double measured)
        {
            var rate = Math.Clamp(Math.Max(predicted, measured) + PerShot, 0, 0.5);
            return new Estimate(predicted, Math.Min(1, Math.Sqrt(rate * (1 - rate) * PerShot + ofPreparation)));
        }

        return new CombinedErrors(Error(1 - Pi0 - signal, qubit.Spam.Error0), Error(Pi0 - signal, qubit.Spam.Error1));
    }
}
