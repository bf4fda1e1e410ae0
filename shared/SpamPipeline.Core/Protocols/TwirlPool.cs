using SpamPipeline.Core.Numerics;

namespace SpamPipeline.Core.Protocols;

/// <summary>
/// Circuits with one ideal outcome. Each counts equally, even if it lost shots, or the twirl would be incomplete.
/// </summary>
/// <param name="ideal">The outcome that a perfect device would give.</param>
/// <param name="twirls">The counts of each circuit.</param>
/// <param name="firstSource">Each outcome's shot noise is a source of its own, numbered from this one.</param>
internal sealed class TwirlPool(int ideal, Counts[] twirls, int firstSource)
{
    /// <summary>The shots of one circuit whose frequencies would be as noisy as this average.</summary>
    private readonly double _effectiveShots = twirls.Length * twirls.Length / twirls.Sum(twirl => 1.0 / twirl.Shots);

    private readonly double[] _frequencies = MeanFrequencies(twirls);

    public int Ideal => ideal;

    /// <summary>The mean of a function of the outcome, with its shot noise.</summary>
    public Uncertain Mean(Func<int, double> value)
    {
        var smoothed = Array.ConvertAll(_frequencies, Smoothed);
        var centre = WeightedSum(smoothed, value);
        var responses = new double[firstSource + smoothed.Length];
        for (var outcome = 0; outcome < smoothed.Length; outcome++)
        {
            var shotNoise = Math.Sqrt(smoothed[outcome] / _effectiveShots);
            responses[firstSource + outcome] = shotNoise * (value(outcome) - centre);
        }

        return new Uncertain(WeightedSum(_frequencies, value), responses);
    }

    private static double[] MeanFrequencies(Counts[] twirls)
    {
        var frequencies = new double[1 << twirls[0].Width];
        foreach (var twirl in twirls)
        {
            foreach (var (outcome, count) in twirl.Outcomes.ToDense().Index())
                frequencies[outcome] += count / twirl.Shots / twirls.Length;
        }

        return frequencies;
    }

    private static double WeightedSum(double[] frequencies, Func<int, double> value) =>
        frequencies.Select((frequency, outcome) => frequency * value(outcome)).Sum();

    /// <summary>
    /// One imaginary shot, spread over all outcomes, keeps an error that was never seen from looking certain.
    /// </summary>
    private double Smoothed(double frequency) =>
        (frequency * _effectiveShots + 1.0 / _frequencies.Length) / (_effectiveShots + 1);
}
