using SpamPipeline.Core.Calibrations.Results;

namespace SpamPipeline.Core.Protocols.Repeat;

/// <summary>Refuses results from outside that no sweep could give.</summary>
internal static class RepeatCheck
{
    /// <summary>At this δ_SP, a qubit's state has nothing to do with what was asked for.</summary>
    private const double RandomPreparation = 0.5;

    private const int CovarianceSize = 3;

    public static void Run(RepeatEstimates repeat, string name)
    {
        Estimate[] rates = [repeat.Preparation, repeat.Readout0, repeat.Readout1, repeat.Excitation, repeat.Relaxation];
        Require.That(
            rates.Append(repeat.Leaked).OfType<Estimate>().All(IsRateInInterval),
            $"{name} must have each rate between its lower and upper, and those and its stdError between 0 and 1."
        );
        Require.That(
            0 <= repeat.Least && repeat.Least <= repeat.Most && repeat.Most < RandomPreparation,
            $"{name} must have 0 ≤ least ≤ most < 0.5."
        );
        Require.That(repeat.Preparation.Value < RandomPreparation, $"{name} must have a preparation below 0.5.");
        Require.Rate(repeat.FitProbability, $"{name} fitProbability");
        Require.That(
            repeat.Covariance is null || (repeat.Covariance.Length == CovarianceSize && repeat.Covariance.All(IsRow)),
            $"{name} covariance must be a 3 by 3 matrix over spam0, spam1 and preparation."
        );
    }

    private static bool IsRateInInterval(Estimate rate)
    {
        var lower = rate.Lower ?? 0;
        var upper = rate.Upper ?? 1;
        return 0 <= lower && lower <= rate.Value && rate.Value <= upper && upper <= 1 && (rate.StdError ?? 0) <= 1;
    }

    private static bool IsRow(double[]? row) => row?.Length == CovarianceSize && row.All(value => Math.Abs(value) <= 1);
}
