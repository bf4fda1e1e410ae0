namespace SpamPipeline.Core.Numerics;

/// <summary>
/// The Walsh–Hadamard transform, in O(n·2ⁿ). It takes a distribution of bit flips to the factors by which it shrinks
/// each parity.
/// </summary>
internal static class Walsh
{
    public static double[] Forward(double[] values) => TensorProduct.Apply([.. values], _ => (1, 1, 1, -1));

    public static double[] Inverse(double[] values) => TensorProduct.Apply([.. values], _ => (0.5, 0.5, 0.5, -0.5));

    /// <summary>Places the low bits of a value at the given positions.</summary>
    public static int Spread(int value, IReadOnlyList<int> positions)
    {
        var spread = 0;
        for (var k = 0; k < positions.Count; k++)
            spread |= IndexDigits.Bit(value, k) << positions[k];
        return spread;
    }

    /// <summary>Collects the bits at the given positions into the low bits.</summary>
    public static int Gather(int value, IReadOnlyList<int> positions)
    {
        var gathered = 0;
        for (var k = 0; k < positions.Count; k++)
            gathered |= IndexDigits.Bit(value, positions[k]) << k;
        return gathered;
    }

    /// <summary>Sums a distribution over all but the bits at the given positions.</summary>
    public static double[] Marginal(double[] distribution, IReadOnlyList<int> positions)
    {
        var marginal = new double[1 << positions.Count];
        for (var outcome = 0; outcome < distribution.Length; outcome++)
            marginal[Gather(outcome, positions)] += distribution[outcome];
        return marginal;
    }
}
