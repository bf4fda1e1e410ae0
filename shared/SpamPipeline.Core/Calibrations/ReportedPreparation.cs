using SpamPipeline.Core.Numerics;

namespace SpamPipeline.Core.Calibrations;

/// <summary>
/// A provider's figure that stands in for δ_SP. It comes from another experiment and has no error bar, so its interval
/// is all that the combined errors allow.
/// </summary>
internal static class ReportedPreparation
{
    /// <summary>At this error, a qubit's state has nothing to do with what was asked for.</summary>
    private const double RandomPreparation = 0.5;

    /// <summary>The shots taken to lie behind a combined error that has no standard error.</summary>
    private const long AssumedShots = 1000;

    /// <summary>Whether a figure can be a preparation error. A failed measurement's cannot.</summary>
    public static bool IsUsable(double? figure) => figure is >= 0 and < RandomPreparation;

    /// <summary>Moves the figure down to what the combined errors can hold, and gives it its interval.</summary>
    public static Estimate Within(Estimate figure, QubitCalibration qubit)
    {
        var largest = qubit.Spam.LargestPreparationError;
        var smaller = qubit.Spam0!.Value < qubit.Spam1!.Value ? qubit.Spam0 : qubit.Spam1;
        var stdError = smaller.StdError ?? Estimate.OfRate(smaller.Value, AssumedShots).StdError!.Value;
        return new Estimate(Math.Min(figure.Value, largest))
        {
            Lower = 0,
            Upper = Math.Min(RandomPreparation, largest + Uncertain.Z95 * stdError),
            AtBoundary = figure.AtBoundary || figure.Value > largest,
            MeasuredAt = figure.MeasuredAt,
        };
    }
}
