using System.Numerics.Tensors;
using SpamPipeline.Core.Measurements;
using SpamPipeline.Core.Mitigation.Inverse;
using SpamPipeline.Core.Numerics;

namespace SpamPipeline.Core.Mitigation.Distributions;

/// <summary>Unbiased estimates of some outcomes' probabilities.</summary>
/// <param name="Listed">The outcomes, with the shots that were read of each.</param>
/// <param name="Quasi">Their estimates.</param>
/// <param name="Counts">The counts, for their shots and the style of their keys.</param>
internal sealed record QuasiDistribution(Outcomes Listed, double[] Quasi, Counts Counts)
{
    /// <summary>Anything larger could overflow in the projection.</summary>
    private const double LargestEstimate = 1e300;

    private bool IsFull => Listed.Width <= Distribution.FullWidth;

    /// <summary>The inverse: at every outcome of few bits, and otherwise at those that were read.</summary>
    public static QuasiDistribution Of(Outcomes reads, Counts counts, ReadoutInverse inverse) =>
        reads.Width <= Distribution.FullWidth
            ? FromShots(Every(reads), ObservedInverse.Everywhere(reads, inverse.Matrices, inverse.Clusters), counts)
            : FromShots(reads, ObservedInverse.Of(reads, inverse.Matrices, inverse.Clusters), counts);

    /// <summary>Divides the estimates by the shots, in place.</summary>
    public static QuasiDistribution FromShots(Outcomes listed, double[] estimates, Counts counts)
    {
        TensorPrimitives.Divide(estimates, counts.Shots, estimates);
        Require.That(
            Math.Abs(TensorPrimitives.MaxMagnitude(estimates)) < LargestEstimate,
            "These qubits' errors are too large for so many bits: the estimate overflows. "
                + "Ask for observables or marginals, with distribution set to false."
        );
        return new QuasiDistribution(listed, estimates, counts);
    }

    /// <summary>All 2ⁿ outcomes in the order of their values, with the weights of some.</summary>
    public static Outcomes Every(Outcomes some)
    {
        var values = new ulong[1 << some.Width];
        for (var value = 0; value < values.Length; value++)
            values[value] = (ulong)value;
        return new Outcomes(some.Width, values, some.ToDense());
    }

    /// <summary>With keys: the probabilities without their zeros, and the estimates of those or of all.</summary>
    public DistributionEstimate Beside(double[] probabilities, IReadOnlyList<string> suspects)
    {
        var support = OutcomeOrder.PlacesFrom(double.Epsilon, probabilities);
        var kept = (Listed with { Weights = probabilities }).At(support);
        var quasi = IsFull
            ? Listed with
            {
                Weights = Quasi,
            }
            : kept with
            {
                Weights = Array.ConvertAll(support, place => Quasi[place]),
            };
        return new DistributionEstimate(new KeyedValues(kept, Counts.Style), new KeyedValues(quasi, Counts.Style))
        {
            Outcomes = Quasi.Length,
            Suspects = suspects,
        };
    }

    /// <summary>The keys, or sums of keys, whose estimates may lie outside 0 to 1 beyond their noise.</summary>
    public List<string> Suspects(ReadoutInverse inverse)
    {
        // The full test takes a pass over the counts, which an outcome's own diagonal can often spare.
        var limit = Significance.MostStdErrors(Quasi.Length);
        bool IsBeyondOwnNoise(int i) => Quasi[i] > 1 || Depth(i) > limit * inverse.Diagonal(Listed[i]) / Counts.Shots;

        var leastDiagonal = inverse.Matrices.Aggregate(1.0, (product, matrix) => product * matrix.LeastDiagonal);
        foreach (var cluster in inverse.Clusters)
            leastDiagonal *= cluster.LeastDiagonal;
        var sums = Extremes(leastDiagonal).Where(IsBeyondOwnNoise).Select(Key).ToList();
        if (!IsFull && Peaks.BeyondCertainty(Quasi, Listed.Weights, Counts.Shots) is { } peaks)
            sums.Add(string.Join(" + ", peaks.Select(Key)));
        return sums;
    }

    /// <summary>The same, where it is known only that a right reading counts for at least itself.</summary>
    public List<string> Suspects() => Extremes(leastDiagonal: 1).ConvertAll(Key);

    private string Key(int place) => Counts.Style.Write(Listed[place], Listed.Width);

    /// <summary>
    /// The estimates furthest below 0 and above 1, if they could be so beyond doubt. An estimate's error is at least
    /// that of its own count, which rules out nearly all of them at no cost.
    /// </summary>
    private List<int> Extremes(double leastDiagonal)
    {
        int? worst = null;
        var worstDepth = Significance.MostStdErrors(Quasi.Length) * leastDiagonal / Counts.Shots;
        for (var i = 0; i < Quasi.Length; i++)
        {
            if (-Quasi[i] > worstDepth && Depth(i) > worstDepth)
                (worst, worstDepth) = (i, Depth(i));
        }

        var largest = TensorPrimitives.Max(Quasi);
        List<int> extremes = largest > 1 ? [Array.IndexOf(Quasi, largest)] : [];
        if (worst is not null)
            extremes.Add(worst.Value);
        return extremes;
    }

    /// <summary>How far an estimate lies below 0, for each shot of noise in its own count.</summary>
    private double Depth(int place) => -Quasi[place] / Math.Sqrt(Math.Abs(Listed.Weights[place]) + 1);
}
