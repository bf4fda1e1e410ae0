using SpamPipeline.Core.Calibrations;
using SpamPipeline.Core.Measurements;
using SpamPipeline.Core.Mitigation.Correlated;

namespace SpamPipeline.Core.Mitigation.Distributions;

/// <summary>A readout that is a tensor product, from any model. This is all that the kernels need.</summary>
/// <param name="Matrices">Each bit's errors. A bit that is inverted with its cluster has none.</param>
/// <param name="Clusters">The factors of several bits.</param>
internal sealed record ReadoutInverse(ReadoutMatrix[] Matrices, ClusterInverse[] Clusters)
{
    /// <summary>The standard errors of each bit's two errors; 0 where they are not known.</summary>
    public (double OfError0, double OfError1)[] StdErrors { get; init; } = new (double, double)[Matrices.Length];

    /// <summary>What one reading of an outcome counts for in its own estimate.</summary>
    public double Diagonal(ReadOnlySpan<ulong> outcome)
    {
        var product = 1.0;
        foreach (var cluster in Clusters)
        {
            var state = cluster.StateIn(outcome);
            product *= cluster.Entries[state][state];
        }

        for (var bit = 0; bit < Matrices.Length; bit++)
        {
            var value = Bits.Get(outcome, bit);
            product *= Matrices[bit].Inverse(value, value);
        }

        return product;
    }
}
