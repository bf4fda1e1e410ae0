using SpamPipeline.Core.Measurements;
using SpamPipeline.Core.Numerics;

namespace SpamPipeline.Core.Calibrations;

/// <summary>The inverse of independent bits' readout, at all 2ⁿ outcomes.</summary>
internal static class DenseInverse
{
    /// <summary>Transforms the values in place, and returns them.</summary>
    public static double[] Apply(double[] values, ReadoutMatrix[] matrices) => TensorProduct.Apply(values, bit =>
        {
            var matrix = matrices[bit];
            return (matrix.Inverse(0, 0), matrix.Inverse(0, 1), matrix.Inverse(1, 0), matrix.Inverse(1, 1));
        });

    /// <summary>The inverse at the observed outcomes.</summary>
    public static double[] At(Outcomes observed, ReadoutMatrix[] matrices)
    {
        var all = Apply(observed.ToDense(), matrices);
        return Array.ConvertAll(observed.Packed, outcome => all[outcome]);
    }
}
