using SpamPipeline.Core.Calibrations.Results;
using SpamPipeline.Core.Measurements;
using SpamPipeline.Core.Numerics;

namespace SpamPipeline.Core.Protocols.Pauli;

/// <summary>Counts of error patterns, by depth and by circuit.</summary>
internal sealed class DecayData
{
    private readonly Outcomes[][] _circuits;

    public DecayData(IEnumerable<(int Depth, Outcomes Patterns)> rows)
    {
        var byDepth = rows.GroupBy(row => row.Depth, row => row.Patterns).OrderBy(depth => depth.Key).ToList();
        Require.That(byDepth.Count >= 3, $"A decay needs at least three different depths; there are {byDepth.Count}.");
        Depths = [.. byDepth.Select(depth => depth.Key)];
        _circuits = [.. byDepth.Select(depth => depth.ToArray())];
    }

    public int[] Depths { get; }

    public Decays Fit(IReadOnlyList<int> bits) =>
        DecayFit.Of(
            Depths,
            [
                .. _circuits.Select(circuits =>
                {
                    var (distribution, shots) = (
                        new double[1 << bits.Count],
                        circuits.Sum(circuit => circuit.Weights.Sum())
                    );
                    foreach (var circuit in circuits)
                    {
                        for (var i = 0; i < circuit.Count; i++)
                        {
                            var pattern = 0;
                            var outcome = circuit[i];
                            for (var k = 0; k < bits.Count; k++)
                                pattern |= Bits.Get(outcome, bits[k]) << k;
                            distribution[pattern] += circuit.Weights[i] / shots;
                        }
                    }

                    return distribution;
                }),
            ]
        );

    /// <summary>
    /// A bootstrap copy. With several circuits at a depth it draws circuits, whose scatter holds both the shot noise and the
    /// choice of sequences; one fewer than there are, which makes the variance unbiased. With fewer than four it draws shots.
    /// </summary>
    public DecayData Resampled(Random random) =>
        new(
            Depths
                .Zip(_circuits)
                .SelectMany(depth =>
                    (
                        depth.Second.Length >= 4
                            ? random.GetItems(depth.Second, depth.Second.Length - 1)
                            : depth.Second.Select(circuit =>
                                circuit with
                                {
                                    Weights = Array.ConvertAll(
                                        Sampling.Multinomial(
                                            random,
                                            (long)Math.Round(circuit.Weights.Sum()),
                                            circuit.Weights
                                        ),
                                        count => (double)count
                                    ),
                                }
                            )
                    ).Select(circuit => (depth.First, circuit))
                )
        );
}
