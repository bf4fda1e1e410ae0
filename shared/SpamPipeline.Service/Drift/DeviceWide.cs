using MathNet.Numerics.Statistics;

namespace SpamPipeline.Service.Drift;

/// <summary>Decides when so many parts changed at once that the device has one alert for them all.</summary>
internal static class DeviceWide
{
    private const int LeastParts = 4;
    private const double LeastShare = 0.25;

    /// <summary>For normal scatter, the standard deviation over the median absolute deviation.</summary>
    private const double DeviationPerMad = 1.48;

    /// <summary>For normal scatter, the median's standard error over the mean's.</summary>
    private const double MedianErrorPerMeanError = 1.25;

    private const double LeastShiftFactor = 1.6;
    private const double LeastShiftStdErrors = 5;

    /// <summary>A reading that rose this many times more than the rest is left to have its own alert.</summary>
    private const double OutlierFactor = 3;

    /// <summary>One group of all the failures if they are widespread, and otherwise a group for each.</summary>
    public static IEnumerable<T[]> TogetherOrSingly<T>(List<T> failures, int qubitCount) =>
        failures.Chunk(IsWidespread(failures.Count, qubitCount) ? failures.Count : 1);

    /// <summary>
    /// The readings of one parameter that moved as one, if a quarter of them drifted, or if most rose by more than
    /// their own scatter explains.
    /// </summary>
    public static List<Finding> Members(IEnumerable<Finding> ofParameter, int qubitCount)
    {
        var compared = ofParameter.Where(finding => finding.Move is not null).ToList();
        if (!IsWidespread(compared.Count, qubitCount))
            return [];
        var members = MovedAsOne(compared);
        var outlyingRise = members.Select(Rise).Median() + Math.Log(OutlierFactor);
        return members.FindAll(finding => Rise(finding) < outlyingRise);
    }

    private static bool IsWidespread(int parts, int qubitCount) =>
        parts >= Math.Max(LeastParts, (int)(LeastShare * qubitCount));

    private static List<Finding> MovedAsOne(List<Finding> compared)
    {
        var shift = compared.Select(Rise).Median();
        if (StandsOutOfScatter(shift, compared) && IsLargeEnoughToMatter(compared))
            return compared.FindAll(finding => Rise(finding) > shift / 2);

        var drifted = compared.FindAll(finding => finding.Drifted);
        return drifted.Count >= Math.Max(LeastParts, LeastShare * compared.Count) ? drifted : [];
    }

    private static bool StandsOutOfScatter(double shift, List<Finding> compared)
    {
        var medianDeviation = compared.Select(finding => Math.Abs(Rise(finding) - shift)).Median();
        var shiftError = MedianErrorPerMeanError * DeviationPerMad * medianDeviation / Math.Sqrt(compared.Count);
        return shift > Math.Max(Math.Log(LeastShiftFactor), LeastShiftStdErrors * shiftError);
    }

    private static bool IsLargeEnoughToMatter(List<Finding> compared) =>
        compared.Select(finding => finding.Move!.Increase).Median() > compared[0].Parameter.Least;

    private static double Rise(Finding finding) => finding.Move!.Rise;
}
