using SpamPipeline.Core.Diagnostics;
using SpamPipeline.Core.Numerics;

namespace SpamPipeline.Core.Protocols.Pauli;

/// <summary>Whether the bits of a fit decay as its model says.</summary>
internal sealed class DecayChecks(CircuitScatter[][] byBit)
{
    /// <summary>Each bit's shape and its rise are tested.</summary>
    private const int FitTestsOfBit = 2;

    public IReadOnlyList<DecayTest> Bits { get; } = [.. byBit.Select(depths => new DecayTest(depths))];

    public double FitProbability =>
        Significance.OfWorst([.. Bits.SelectMany(bit => new[] { bit.OfShape, bit.OfRise })]);

    public IEnumerable<Warning> Warnings()
    {
        if (Failing(bit => bit.OfShape, FitTestsOfBit) is { } misshapen)
        {
            yield return WarningCode.PoorFit.Saying(
                $"The signal of bit {misshapen} does not fall exponentially with depth, so its rate and SPAM factor "
                    + "can be off by more than their error bars. Look for coherent errors or drift, or fit depths near "
                    + "the one that you need. Give each circuit its own entry, so that their scatter is allowed for."
            );
        }

        if (Failing(bit => bit.OfRise, FitTestsOfBit) is { } rising)
        {
            yield return WarningCode.PoorFit.Saying(
                $"The signal of bit {rising} rises with depth, which no error rate explains, so its decay was held "
                    + "at none. Check the depths, that the keys are error patterns, and that the readout did not drift."
            );
        }

        if (Failing(bit => bit.OfSpamFactor, testsOfBit: 1) is { } tooLarge)
        {
            yield return WarningCode.OutOfRange.Saying(
                $"The SPAM factor of bit {tooLarge} comes out above 1, which is not physical. Check that the depths "
                    + "count the layers from 0, and add shallow ones to see whether the decay is exponential there."
            );
        }
    }

    /// <summary>The bits that fail a test, as text; null if none does.</summary>
    private string? Failing(Func<DecayTest, double> probability, int testsOfBit)
    {
        bool Fails(int bit) => Significance.Rejects(probability(Bits[bit]), testsOfBit * Bits.Count);
        var failing = Enumerable.Range(0, Bits.Count).Where(Fails).ToList();
        return failing.Count == 0 ? null : Require.List(failing);
    }
}
