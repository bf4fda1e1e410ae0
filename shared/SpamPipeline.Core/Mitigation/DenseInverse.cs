namespace SpamPipeline.Core;

/// <summary>The inverse of a tensor product, applied one bit at a time to all 2ⁿ outcomes.</summary>
internal static class DenseInverse
{
    /// <summary>Transforms the values in place, and returns them.</summary>
    public static double[] Apply(double[] values, ReadoutMatrix[] matrices)
    {
        foreach (var (bit, matrix) in matrices.Index())
        {
            for (var zero = 0; zero < values.Length; zero = (zero + (1 << bit) + 1) & ~(1 << bit))
            {
                var (read0, read1) = (values[zero], values[zero | 1 << bit]);
                values[zero] = matrix.Inverse(0, 0) * read0 + matrix.Inverse(0, 1) * read1;
                values[zero | 1 << bit] = matrix.Inverse(1, 0) * read0 + matrix.Inverse(1, 1) * read1;
            }
        }

        return values;
    }
}
