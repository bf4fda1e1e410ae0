using SpamPipeline.Core.Calibrations;
using SpamPipeline.Core.Calibrations.Results;
using SpamPipeline.Core.Numerics;

namespace SpamPipeline.Core.Protocols.Comparison;

/// <summary>One method's δ_SP, in the terms that the two methods share.</summary>
/// <param name="Method">The method.</param>
/// <param name="Estimate">Its value, with its 95% interval.</param>
/// <param name="Least">The least that its model allows, apart from shot noise.</param>
/// <param name="Most">The most that its model allows, apart from shot noise.</param>
/// <param name="Covariance">The covariance of (spam0, spam1, this value).</param>
internal sealed record MethodResult(
    PreparationMethod Method,
    Estimate Estimate,
    double Least,
    double Most,
    double[][]? Covariance
)
{
    public double Lower => Estimate.Lower ?? Estimate.Value;

    public double Upper => Estimate.Upper ?? Estimate.Value;

    public double Width => Upper - Lower;

    /// <summary>With the truth as likely anywhere between the ends as anywhere else.</summary>
    public double MeanSquareError => Estimate.Variance + Math.Pow(Most - Least, 2) / 12;

    // Few counts make an interval lopsided, so each end has the noise that its own margin shows.
    private double NoiseBelow => Math.Max(Estimate.StdError ?? 0, (Least - Lower) / Uncertain.Z95);

    private double NoiseAbove => Math.Max(Estimate.StdError ?? 0, (Upper - Most) / Uncertain.Z95);

    /// <summary>Of a qubit as the separate protocol left it.</summary>
    public static MethodResult OfSeparate(QubitCalibration qubit)
    {
        var range = PreparationRange.Of(qubit);
        return new(PreparationMethod.Separate, qubit.Preparation!, range.Least, range.Most, qubit.Covariance);
    }

    public static MethodResult Of(RepeatEstimates repeat) =>
        new(PreparationMethod.Repeat, repeat.Preparation, repeat.Least, repeat.Most, repeat.Covariance);

    /// <summary>How many standard errors all that it allows lies above all that the other does.</summary>
    public double StdErrorsAbove(MethodResult other) =>
        (Least - other.Most) / double.Hypot(NoiseBelow, other.NoiseAbove);
}
