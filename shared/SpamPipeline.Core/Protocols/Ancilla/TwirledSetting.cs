using SpamPipeline.Core.Numerics;

namespace SpamPipeline.Core.Protocols.Ancilla;

/// <summary>A setting whose circuits take every ideal outcome in turn, which makes the readout symmetric.</summary>
internal sealed class TwirledSetting(GroupCounts counts, string setting, int width)
{
    /// <summary>The mean of a function of the bits that differ from the ideal outcome.</summary>
    public Uncertain Mean(Func<int, double> ofErrors)
    {
        var outcomes = 1 << width;
        Uncertain sum = 0;
        foreach (var ideal in Enumerable.Range(0, outcomes))
            sum += counts.Mean(setting, ideal, outcome => ofErrors(outcome ^ ideal));
        return sum / outcomes;
    }

    /// <summary>The contrast of the parity of the bits in a mask.</summary>
    public Uncertain Contrast(int mask) => Mean(errors => IndexDigits.HasEvenParity(errors, mask) ? 1 : -1);
}
