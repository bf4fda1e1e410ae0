namespace SpamPipeline.Cli.Tests;

/// <summary>Expected values that use none of the product's code.</summary>
internal static class Independent
{
    /// <summary>
    /// The mitigated ZZ of counts of 00, 01, 10 and 11, given P(1|0) and P(0|1) of bit 0 and of bit 1.
    /// </summary>
    public static double Zz(int[] counts, (double Spam0, double Spam1) bit0, (double Spam0, double Spam1) bit1)
    {
        static double Z(int read, (double Spam0, double Spam1) errors) =>
            (1 - 2 * read - errors.Spam1 + errors.Spam0) / (1 - errors.Spam0 - errors.Spam1);
        return counts.Select((count, outcome) => count * Z(outcome & 1, bit0) * Z(outcome >> 1, bit1)).Sum()
            / counts.Sum();
    }
}
