using SpamPipeline.Core.Measurements;
using SpamPipeline.Core.Numerics;

namespace SpamPipeline.Core.Simulation;

/// <summary>What one cluster reads. Bit k of a local outcome is the circuit's bit <c>CircuitBits[k]</c>.</summary>
internal sealed record ClusterDistribution(int[] CircuitBits, double[] Probabilities)
{
    /// <summary>The probability of this cluster's part of a whole outcome.</summary>
    public double ProbabilityOf(int outcome)
    {
        var local = 0;
        for (var k = 0; k < CircuitBits.Length; k++)
            local |= IndexDigits.Bit(outcome, CircuitBits[k]) << k;
        return Probabilities[local];
    }

    /// <summary>A copy of a whole outcome, with this cluster's bits filled in.</summary>
    public ulong[] Extend(ulong[] outcome, int local)
    {
        ulong[] extended = [.. outcome];
        for (var k = 0; k < CircuitBits.Length; k++)
            Bits.Set(extended, CircuitBits[k], IndexDigits.Bit(local, k));
        return extended;
    }
}
