namespace SpamPipeline.Core;

/// <summary>The inverse of a tensor product at the observed outcomes, summed over every pair of them.</summary>
internal static class AllPairsInverse
{
    public static double[] At(Outcomes observed, ReadoutMatrix[] matrices)
    {
        var result = new double[observed.Count];
        for (var target = 0; target < observed.Count; target++)
        {
            for (var source = 0; source < observed.Count; source++)
            {
                var term = observed.Weights[source];
                for (var bit = 0; bit < matrices.Length; bit++)
                    term *= matrices[bit].Inverse(Bits.Get(observed[target], bit), Bits.Get(observed[source], bit));
                result[target] += term;
            }
        }

        return result;
    }
}
