using MathNet.Numerics.Distributions;
using SpamPipeline.Core.Numerics;

namespace SpamPipeline.Core.Tests.Honesty;

/// <summary>Counts of a perfect GHZ state, or of all zeros, read with independent errors.</summary>
internal static class Ghz
{
    public static Counts Draw(int width, double error0, double error1, int shots, Random random) =>
        Of(shots, () =>
            random.Next(2) == 0 ? Read(width, 0, _ => error0, random) : Read(width, 1, _ => error1, random)
        );

    public static Counts Zeros(double[] errors, int shots, Random random) =>
        Of(shots, () => Read(errors.Length, 0, bit => errors[bit], random));

    /// <summary>
    /// The same, with each shot's ones moved to the left. That is far quicker to draw, and changes nothing for an
    /// observable and a calibration that treat all bits alike.
    /// </summary>
    public static Func<Random, Counts> Sorted(int width, double error0, double error1, int shots)
    {
        double Chance(int ones) => (Binomial.PMF(error0, width, ones) + Binomial.PMF(1 - error1, width, ones)) / 2;
        double[] chances = [.. Enumerable.Range(0, width + 1).Select(Chance)];
        KeyValuePair<string, long> Keyed((int Ones, long Count) entry) =>
            new(new string('1', entry.Ones).PadRight(width, '0'), entry.Count);
        return random =>
            Counts.From(
                Sampling.Multinomial(random, shots, chances).Index().Where(each => each.Item > 0).Select(Keyed)
            );
    }

    private static Counts Of(int shots, Func<string> shot) =>
        Counts.From(Enumerable.Range(0, shots).CountBy(_ => shot()));

    private static string Read(int width, int state, Func<int, double> errorOfBit, Random random)
    {
        var key = new char[width];
        for (var bit = 0; bit < width; bit++)
        {
            var reading = random.NextDouble() < errorOfBit(bit) ? 1 - state : state;
            key[width - 1 - bit] = (char)('0' + reading);
        }

        return new string(key);
    }
}
