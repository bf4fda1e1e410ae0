using SpamPipeline.Core.Measurements;
using SpamPipeline.Core.Mitigation.Inverse;
using SpamPipeline.Core.Numerics;

namespace SpamPipeline.Core.Mitigation.Distributions;

/// <summary>Applies the exact inverse of the readout matrix, and projects onto the nearest distribution.</summary>
internal static class Distribution
{
    /// <summary>Up to this width every outcome is estimated; beyond it, those that were seen.</summary>
    public const int FullWidth = 12;

    /// <summary>Anything larger could overflow in the projection.</summary>
    private const double LargestEstimate = 1e300;

    public static DistributionEstimate Of(Counts counts, ReadoutInverse inverse) => Of([counts], [1], inverse);

    /// <summary>Of the weighted sum of a circuit, which comes first, and its flipped copies.</summary>
    public static DistributionEstimate Of(Counts[] circuits, double[] weights, ReadoutInverse inverse)
    {
        var raw = circuits[0];
        var observed = Mixed(circuits, weights);
        var full = raw.Width <= FullWidth;
        var quasi = full
            ? ObservedInverse.Everywhere(observed, inverse.Matrices, inverse.Clusters)
            : ObservedInverse.Of(observed, inverse.Matrices, inverse.Clusters);
        DivideByShots(quasi, raw.Shots);
        var estimated = full ? null : observed;
        var read = full ? observed.ToDense() : observed.Weights;
        var projected = Simplex.Project(quasi);
        var noise = new InverseNoise(raw, inverse);
        return Keyed(quasi, projected, raw, estimated) with
        {
            Suspects = SuspectSums(quasi, read, estimated, raw, inverse),
            MissesPeaks = noise.MissesPeaks(projected, estimated),
            AddsNoise = circuits.Length == 1 && noise.OutweighsBias(quasi, read),
        };
    }

    /// <summary>
    /// The inverse and its checks, to stand beside another estimator's outcomes: at those, or up to
    /// <see cref="FullWidth"/> bits at all.
    /// </summary>
    public static DistributionEstimate At(Outcomes wanted, Counts counts, ReadoutInverse inverse)
    {
        if (counts.Width <= FullWidth)
            return Of(counts, inverse);

        var listed = new OutcomeTable(counts.Width, counts.Outcomes.Count);
        for (var i = 0; i < wanted.Count; i++)
            listed.Add(wanted[i], weight: 0);
        for (var i = 0; i < counts.Outcomes.Count; i++)
            listed.Add(counts.Outcomes[i], counts.Outcomes.Weights[i]);
        var outcomes = listed.ToOutcomes();
        var sums = ObservedInverse.IfQuick(outcomes, inverse.Matrices, inverse.Clusters);
        var (quasi, checks) = Checked(sums, outcomes, counts, inverse);
        string Key(int i) => counts.Style.Write(wanted[i], counts.Width);
        return checks with { Quasi = Enumerable.Range(0, wanted.Count).ToDictionary(Key, i => quasi[i]) };
    }

    /// <summary>The estimates of some outcomes in their order, at any width, with no projection and no keys.</summary>
    /// <param name="listed">The counts' outcomes, and any others with no weight.</param>
    /// <param name="counts">The counts.</param>
    /// <param name="inverse">What to invert.</param>
    public static (double[] Quasi, DistributionEstimate Checks) AtListed(
        Outcomes listed,
        Counts counts,
        ReadoutInverse inverse
    )
    {
        var quasi =
            listed.Width <= FullWidth
                ? ObservedInverse.Dense(listed, inverse.Matrices, inverse.Clusters)
                : ObservedInverse.Of(listed, inverse.Matrices, inverse.Clusters);
        return Checked(quasi, listed, counts, inverse);
    }

    /// <summary>Takes an estimate of every outcome, in which a right reading counts for at least itself.</summary>
    public static DistributionEstimate OfEveryOutcome(double[] quasi, Counts counts)
    {
        var suspects = Suspects(quasi, counts.Outcomes.ToDense(), leastPerShot: 1.0 / counts.Shots);
        return Keyed(quasi, Simplex.Project(quasi), counts, observed: null) with
        {
            Suspects = [.. suspects.Select(outcome => counts.Style.Write([(ulong)outcome], counts.Width))],
        };
    }

    /// <summary>Turns the inverse at some outcomes from shots into probabilities, and finds its suspects.</summary>
    private static (double[] Quasi, DistributionEstimate Checks) Checked(
        double[] quasi,
        Outcomes listed,
        Counts counts,
        ReadoutInverse inverse
    )
    {
        DivideByShots(quasi, counts.Shots);
        var suspects = SuspectSums(quasi, listed.Weights, listed, counts, inverse);
        return (quasi, DistributionEstimate.None with { Outcomes = quasi.Length, Suspects = suspects });
    }

    private static void DivideByShots(double[] quasi, long shots)
    {
        var allFit = true;
        foreach (ref var value in quasi.AsSpan())
        {
            value /= shots;
            allFit &= Math.Abs(value) < LargestEstimate;
        }

        Require.That(
            allFit,
            "These qubits' errors are too large for so many bits: the estimate overflows. "
                + "Ask for observables or marginals, with distribution set to false."
        );
    }

    /// <summary>The suspects among estimates of the observed outcomes, or of all if none are given.</summary>
    private static List<string> SuspectSums(
        double[] quasi,
        double[] counts,
        Outcomes? observed,
        Counts raw,
        ReadoutInverse inverse
    )
    {
        ulong[] Outcome(int i) => observed is null ? [(ulong)i] : observed[i].ToArray();
        string Key(int i) => raw.Style.Write(Outcome(i), raw.Width);
        double PerShot(int i) => inverse.Diagonal(Outcome(i)) / raw.Shots;

        // The full test takes a pass over the counts, which an outcome's own diagonal can often spare.
        var limit = Significance.MostStdErrors(quasi.Length);
        bool IsBeyondOwnNoise(int i) => quasi[i] > 1 || Depth(quasi[i], counts[i]) > limit * PerShot(i);

        var leastDiagonal = inverse.Matrices.Aggregate(1.0, (product, matrix) => product * matrix.LeastDiagonal);
        foreach (var cluster in inverse.Clusters)
            leastDiagonal *= cluster.LeastDiagonal;
        var sums = Suspects(quasi, counts, leastDiagonal / raw.Shots).Where(IsBeyondOwnNoise).Select(Key).ToList();
        if (raw.Width > FullWidth && Peaks.BeyondCertainty(quasi, counts, raw.Shots) is { } peaks)
            sums.Add(string.Join(" + ", peaks.Select(Key)));
        return sums;
    }

    /// <summary>
    /// Gives estimates of the observed outcomes, or of all if none are given, keys like those of the counts.
    /// </summary>
    private static DistributionEstimate Keyed(double[] quasi, double[] projected, Counts like, Outcomes? observed)
    {
        var full = observed is null;
        var probabilities = new Dictionary<string, double>();
        var estimates = new Dictionary<string, double>(capacity: full ? quasi.Length : 0);
        for (var i = 0; i < quasi.Length; i++)
        {
            if (!full && projected[i] == 0)
                continue;
            var key = like.Style.Write(full ? [(ulong)i] : observed![i], like.Width);
            estimates[key] = quasi[i];
            if (projected[i] > 0)
                probabilities[key] = projected[i];
        }

        return new DistributionEstimate(probabilities, estimates) { Outcomes = quasi.Length };
    }

    /// <summary>
    /// The estimates furthest below 0 and above 1, if they could be so beyond doubt. An estimate's error is at least
    /// that of its own count, which rules out nearly all of them at no cost.
    /// </summary>
    private static IEnumerable<int> Suspects(double[] quasi, double[] counts, double leastPerShot)
    {
        var largest = Array.IndexOf(quasi, quasi.Max());
        if (quasi[largest] > 1)
            yield return largest;

        int? worst = null;
        var worstDepth = Significance.MostStdErrors(quasi.Length) * leastPerShot;
        for (var i = 0; i < quasi.Length; i++)
        {
            var depth = Depth(quasi[i], counts[i]);
            if (depth > worstDepth)
                (worst, worstDepth) = (i, depth);
        }

        if (worst is not null)
            yield return worst.Value;
    }

    /// <summary>How far an estimate lies below 0, for each shot of noise in its own count.</summary>
    private static double Depth(double estimate, double count) => -estimate / Math.Sqrt(Math.Abs(count) + 1);

    /// <summary>The weighted sum of the circuits' counts, in shots of the first.</summary>
    private static Outcomes Mixed(Counts[] circuits, double[] weights)
    {
        var raw = circuits[0];
        if (circuits.Length == 1)
            return raw.Outcomes;
        var table = new OutcomeTable(raw.Width, raw.Outcomes.Count);
        foreach (var (circuit, weight) in circuits.Zip(weights))
        {
            var scale = weight * raw.Shots / circuit.Shots;
            for (var i = 0; i < circuit.Outcomes.Count; i++)
                table.Add(circuit.Outcomes[i], scale * circuit.Outcomes.Weights[i]);
        }

        return table.ToOutcomes();
    }
}
