using MathNet.Numerics;
using MathNet.Numerics.Distributions;

namespace SpamPipeline.Core.Numerics;

/// <summary>Decides when data contradict a model, so that warnings stay rare however many tests are made.</summary>
internal static class Significance
{
    /// <summary>How often one kind of check may warn of a healthy device, over all the tests that it makes.</summary>
    private const double FalseAlarms = 1e-3;

    /// <summary>Whether one of so many tests, with this chance under the model, is too unlikely.</summary>
    public static bool Rejects(double? probability, int tests) => probability * tests < FalseAlarms;

    /// <summary>How many standard errors from zero, either way, one of so many tests may lie.</summary>
    public static double MostStdErrors(int tests) => -Normal.InvCDF(0, 1, FalseAlarms / 2 / Math.Max(1, tests));

    /// <summary>The chance of a value so many standard errors above its mean, or more.</summary>
    public static double Above(double stdErrors) => double.IsNaN(stdErrors) ? 1 : Normal.CDF(0, 1, -stdErrors);

    /// <summary>The chance of so large a value, if the truth is at most zero.</summary>
    public static double AboveZero(Uncertain value) => Above(value.Value / value.StdError);

    /// <summary>The chance of so large a χ², or a larger one.</summary>
    public static double OfChiSquared(double chiSquared, double freedom) =>
        chiSquared > 0 ? SpecialFunctions.GammaUpperRegularized(freedom / 2, chiSquared / 2) : 1;

    /// <summary>A bound on the chance that the worst of several tests comes out so badly (Bonferroni).</summary>
    public static double OfWorst(params IReadOnlyCollection<double> probabilities) =>
        Math.Min(1, probabilities.Min() * probabilities.Count);
}
