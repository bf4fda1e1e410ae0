using System.Numerics;
using SpamPipeline.Core.Measurements;

namespace SpamPipeline.Core.Protocols.Pauli;

/// <summary>What one circuit left of one bit's Z.</summary>
/// <param name="Depth">The number of layers.</param>
/// <param name="Input">The circuit's ideal outcome, or 0 if that is unknown.</param>
/// <param name="Shots">The circuit's shots.</param>
/// <param name="Value">1 if the bit was always right, and −1 if it was always wrong.</param>
internal readonly record struct BitSignal(int Depth, int Input, double Shots, double Value)
{
    private const int BitsInWord = 64;

    /// <summary>Keeps a bit that was hardly ever wrong from looking certain (Agresti and Coull).</summary>
    private const double UnseenShots = 2;

    /// <summary>One for each bit of a circuit's error patterns.</summary>
    public static BitSignal[] Of(int depth, int input, Outcomes patterns)
    {
        var errors = new double[patterns.Width];
        for (var i = 0; i < patterns.Count; i++)
        {
            var words = patterns[i];
            for (var word = 0; word < words.Length; word++)
            {
                for (var rest = words[word]; rest != 0; rest &= rest - 1)
                    errors[word * BitsInWord + BitOperations.TrailingZeroCount(rest)] += patterns.Weights[i];
            }
        }

        var shots = patterns.Weights.Sum();
        return Array.ConvertAll(errors, wrong => new BitSignal(depth, input, shots, 1 - 2 * wrong / shots));
    }

    /// <summary>The binomial variance of a signal that is the mean of so many shots.</summary>
    public static double ShotVariance(double signal, double shots)
    {
        var smoothed = Math.Clamp(signal, -1, 1) * shots / (shots + 2 * UnseenShots);
        return (1 - smoothed * smoothed) / shots;
    }

    public static double Mean(IEnumerable<BitSignal> circuits) =>
        circuits.Sum(circuit => circuit.Shots * circuit.Value) / circuits.Sum(circuit => circuit.Shots);
}
