using SpamPipeline.Core.Measurements;

namespace SpamPipeline.Core.Requests.M3;

/// <summary>Counts as M3 takes them: any weights that are not negative.</summary>
/// <param name="Counts">The counts, without their zeros.</param>
/// <param name="Listed">Every key in the order given, with its weight in shots.</param>
/// <param name="AreShots">Whether the weights were whole numbers. If not, their shot noise is unknown.</param>
internal sealed record M3Counts(Counts Counts, Outcomes Listed, bool AreShots)
{
    /// <summary>Exact probabilities can be tiny, and more shots than this would only slow the inverse.</summary>
    private const double MostNominalShots = 1e8;

    public static M3Counts Of(Outcomes listed)
    {
        var weights = listed.Weights;
        Require.That(Array.TrueForAll(weights, weight => weight >= 0), "A count is negative. Give the raw counts.");
        if (Array.TrueForAll(weights, double.IsInteger))
            return new M3Counts(new Counts(listed), listed, AreShots: true);

        // The inverse drops terms by their size in shots, so the least weight stands for one shot.
        var total = weights.Sum();
        var shots = (long)Math.Min(MostNominalShots, Math.Round(total / weights.Where(weight => weight > 0).Min()));
        var probabilities = listed with { Weights = Array.ConvertAll(weights, weight => weight / total) };
        var inShots = listed with { Weights = Array.ConvertAll(probabilities.Weights, share => share * shots) };
        return new M3Counts(new Counts(probabilities, shots: shots), inShots, AreShots: false);
    }
}
