using SpamPipeline.Core.Calibrations.Results;
using SpamPipeline.Core.Measurements;
using SpamPipeline.Core.Numerics;

namespace SpamPipeline.Core.Protocols.Pauli;

/// <summary>One circuit's counts of error patterns.</summary>
internal readonly record struct CircuitErrors(int Depth, Outcomes Patterns);

/// <summary>Counts of error patterns, by depth and by circuit.</summary>
internal sealed class DecayData
{
    private const int LeastCircuitsToDraw = 4;

    private readonly Outcomes[][] _circuitsByDepth;

    public DecayData(IEnumerable<CircuitErrors> circuits)
    {
        var byDepth = circuits
            .GroupBy(circuit => circuit.Depth, circuit => circuit.Patterns)
            .OrderBy(depth => depth.Key)
            .ToList();
        Require.That(
            byDepth.Count >= DecayFit.LeastDepths,
            $"A decay needs at least three different depths; there are {byDepth.Count}."
        );
        Depths = [.. byDepth.Select(depth => depth.Key)];
        _circuitsByDepth = [.. byDepth.Select(depth => depth.ToArray())];
    }

    private DecayData(int[] depths, Outcomes[][] circuitsByDepth)
    {
        Depths = depths;
        _circuitsByDepth = circuitsByDepth;
    }

    public int[] Depths { get; }

    /// <summary>The model of these bits alone.</summary>
    public Decays Fit(IReadOnlyList<int> bits)
    {
        int[] listed = [.. bits];
        var distributions = Array.ConvertAll(_circuitsByDepth, circuits => PooledDistribution(circuits, listed));
        return DecayFit.Of(Depths, distributions);
    }

    /// <summary>A bootstrap copy.</summary>
    public DecayData Resampled(Random random)
    {
        Cancellation.Check();
        return new DecayData(Depths, Array.ConvertAll(_circuitsByDepth, circuits => Resample(circuits, random)));
    }

    /// <summary>The share of all these circuits' shots that shows each pattern on the given bits.</summary>
    private static double[] PooledDistribution(Outcomes[] circuits, int[] bits)
    {
        var distribution = new double[1 << bits.Length];
        var shots = circuits.Sum(circuit => circuit.Weights.Sum());
        foreach (var circuit in circuits)
        {
            for (var i = 0; i < circuit.Count; i++)
                distribution[ErrorPattern.On(bits, circuit[i])] += circuit.Weights[i] / shots;
        }

        return distribution;
    }

    /// <summary>
    /// With several circuits at a depth it draws circuits, whose scatter holds both the shot noise and the choice of
    /// sequences; one fewer than there are, which makes the variance unbiased. With too few it draws shots.
    /// </summary>
    private static Outcomes[] Resample(Outcomes[] circuits, Random random)
    {
        if (circuits.Length >= LeastCircuitsToDraw)
            return random.GetItems(circuits, circuits.Length - 1);
        return Array.ConvertAll(circuits, circuit => WithShotsRedrawn(circuit, random));
    }

    private static Outcomes WithShotsRedrawn(Outcomes circuit, Random random)
    {
        var shots = (long)Math.Round(circuit.Weights.Sum());
        var counts = Sampling.Multinomial(random, shots, circuit.Weights);
        return circuit with { Weights = Array.ConvertAll(counts, count => (double)count) };
    }
}
