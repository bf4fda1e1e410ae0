using SpamPipeline.Core.Calibrations;
using SpamPipeline.Core.Measurements;
using SpamPipeline.Core.Mitigation.Correlated;

namespace SpamPipeline.Core.Mitigation.Inverse;

/// <summary>
/// The inverse at the observed outcomes, q(x) = Σ_y n(y) Π_i A_i⁻¹[x_i, y_i], by whichever way is cheapest.
/// </summary>
internal static class ObservedInverse
{
    /// <summary>The widest dense transform: 512 MB.</summary>
    public const int MostDenseBits = 26;

    /// <summary>The unit of work is one pair of outcomes, a few nanoseconds. This much is about a minute.</summary>
    private const double MostWork = 2e10;

    /// <summary>An inverse that can be done without gets a few seconds, or so many times its usual work.</summary>
    private const double QuickWork = 1e9;

    private const double MostTimesUsual = 10;

    /// <summary>What the search usually spends on an outcome.</summary>
    private const double WorkPerOutcome = 1500;

    /// <summary>The dense transform takes one step for each bit of each outcome, and this many make a unit.</summary>
    private const double DenseStepsPerWork = 8;

    public static double[] Of(Outcomes observed, ReadoutMatrix[] matrices, params ClusterInverse[] clusters) =>
        Within(MostWork, observed, [.. Enumerable.Range(0, observed.Count)], matrices, clusters);

    /// <summary>For a caller that has another estimate: refused much sooner, and sure only at some places.</summary>
    public static double[] IfQuick(
        Outcomes observed,
        int[] targets,
        ReadoutMatrix[] matrices,
        ClusterInverse[] clusters
    )
    {
        var mostWork = Math.Clamp(MostTimesUsual * WorkPerOutcome * observed.Count, QuickWork, MostWork);
        return Within(mostWork, observed, targets, matrices, clusters);
    }

    /// <summary>The same by the dense transform, which drops no term.</summary>
    public static double[] Dense(Outcomes observed, ReadoutMatrix[] matrices, ClusterInverse[] clusters)
    {
        var all = Everywhere(observed, matrices, clusters);
        return Array.ConvertAll(observed.Packed, outcome => all[outcome]);
    }

    /// <summary>The inverse at all 2ⁿ outcomes.</summary>
    public static double[] Everywhere(Outcomes observed, ReadoutMatrix[] matrices, ClusterInverse[] clusters)
    {
        var all = DenseInverse.Apply(observed.ToDense(), matrices);
        foreach (var cluster in clusters)
            cluster.Apply(all);
        return all;
    }

    private static double[] Within(
        double mostWork,
        Outcomes observed,
        int[] targets,
        ReadoutMatrix[] matrices,
        ClusterInverse[] clusters
    )
    {
        var denseWork = DenseWork(observed.Width);
        if (denseWork < WorkPerOutcome * observed.Count)
            return Dense(observed, matrices, clusters);

        // When many qubits are poor, no term is small and the search cannot prune. It gives up at the cost of the plain
        // way.
        var allPairsWork = targets.Length * AllPairs.WorkPerTarget(observed, clusters.Length);
        var plainWork = Math.Min(denseWork, allPairsWork);
        var kernel = new PairKernel(observed, matrices, clusters) { Targets = targets };
        var sums = PairSearch.Run(kernel, budget: (long)Math.Min(mostWork, plainWork));
        if (sums is not null)
            return kernel.Scaled(sums);

        Require.That(
            plainWork <= mostWork,
            $"These qubits' errors are too large to mitigate {observed.Count:N0} outcomes of {observed.Width} bits in "
                + $"reasonable time. Ask for observables or marginals, with distribution set to false."
        );
        if (denseWork < allPairsWork)
            return Dense(observed, matrices, clusters);
        return kernel.Scaled(AllPairs.Sums(kernel));
    }

    private static double DenseWork(int width) =>
        width <= MostDenseBits ? Math.ScaleB(width / DenseStepsPerWork, width) : double.PositiveInfinity;
}
