using SpamPipeline.Core.Calibrations;
using SpamPipeline.Core.Calibrations.Results;
using SpamPipeline.Core.Numerics;

namespace SpamPipeline.Core.Knowledge;

/// <summary>
/// A method that was at odds with the other is no better for being run alone afterwards. Its δ_SP is taken to be as
/// far off as it may have been then, until the two are compared again.
/// </summary>
internal static class StandingDoubt
{
    /// <summary>Widens δ_SP around its value, so that doing it twice changes nothing.</summary>
    public static QubitCalibration Apply(QubitCalibration qubit)
    {
        if (qubit is not { CrossCheck: { Agreement: not Agreement.Agree } check, Preparation: { } preparation })
            return qubit;
        var isLater = (preparation.MeasuredAt ?? qubit.MeasuredAt) > (check.MeasuredAt ?? qubit.MeasuredAt);
        if (!isLater || qubit.PreparationReported is true)
            return qubit;

        var source = qubit.PreparationSource ?? new PreparationSource(PreparationMethod.Separate, 0, 0);
        var value = preparation.Value;
        var move = value - check.By(source.Method).Value;
        var noise = Uncertain.Z95 * (preparation.StdError ?? 0);
        var span = check.Span();
        var lower = Math.Clamp(span.Lower + move - noise, 0, preparation.Lower ?? value);
        var upper = Math.Max(Math.Min(span.Upper + move + noise, PreparationRange.Ceiling), preparation.Upper ?? value);
        return qubit with
        {
            Preparation = preparation with { Lower = lower, Upper = upper },
            PreparationSource = source with { Least = lower, Most = upper },
        };
    }
}
