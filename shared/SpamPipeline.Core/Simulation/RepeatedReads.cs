using SpamPipeline.Core.Circuits;
using SpamPipeline.Core.Devices.Noise;
using SpamPipeline.Core.Numerics;

namespace SpamPipeline.Core.Simulation;

/// <summary>Reads a cluster's qubits several times. After its first read a qubit is classical.</summary>
/// <param name="qubits">The noise of the cluster's measured qubits, by their places in it.</param>
/// <param name="placeOfBit">The place of the qubit that each bit reads. Earlier bits are read first.</param>
/// <param name="flipped">For each place, whether its qubit gets an X halfway through its reads.</param>
internal sealed class RepeatedReads(IReadOnlyList<QubitNoise> qubits, int[] placeOfBit, bool[] flipped)
{
    public const int MostBits = 16;

    private const int Leaked = 2;
    private const double UsualLeakedReadout = 0.5;

    private readonly int[][] _bitsOfPlace =
    [
        .. qubits.Select(
            (_, place) => Enumerable.Range(0, placeOfBit.Length).Where(bit => placeOfBit[bit] == place).ToArray()
        ),
    ];

    /// <param name="populations">The distribution of the qubits' states before they are read.</param>
    /// <param name="firstReads">That of one read, which a detector's X and Y parts can move.</param>
    public double[] Distribution(double[] populations, double[] firstReads)
    {
        var joint = Classical(populations);
        var classicalFirst = new double[firstReads.Length];
        foreach (var (outcome, probability) in joint.Index())
            classicalFirst[FirstRead(outcome)] += probability;
        for (var outcome = 0; outcome < joint.Length; outcome++)
        {
            if (joint[outcome] > 0)
                joint[outcome] *= firstReads[FirstRead(outcome)] / classicalFirst[FirstRead(outcome)];
        }

        return joint;
    }

    /// <summary>Each round of reads has its own chance to be misread together.</summary>
    public double[] Misread(double[] distribution, LocalCorrelation correlation)
    {
        var measured = correlation.Places.Where(place => place < qubits.Count);
        var rounds = measured
            .SelectMany(place => _bitsOfPlace[place].Index())
            .GroupBy(read => read.Index, read => read.Item);
        foreach (var bits in rounds)
            distribution = (correlation with { Places = [.. bits] }).Misread(distribution);
        return distribution;
    }

    private double[] Classical(double[] populations)
    {
        var joint = new double[1 << placeOfBit.Length];
        var patterns = qubits.Select((_, place) => Patterns(place)).ToArray();
        for (var outcome = 0; outcome < joint.Length; outcome++)
        {
            var own = Array.ConvertAll(_bitsOfPlace, bits => Gather(outcome, bits));
            for (var state = 0; state < populations.Length; state++)
            {
                var probability = populations[state];
                for (var place = 0; place < own.Length; place++)
                    probability *= patterns[place][IndexDigits.Bit(state, place)][own[place]];
                joint[outcome] += probability;
            }
        }

        return joint;
    }

    private int FirstRead(int outcome) => Gather(outcome, Array.ConvertAll(_bitsOfPlace, bits => bits[0]));

    private static int Gather(int outcome, int[] bits)
    {
        var gathered = 0;
        for (var k = 0; k < bits.Length; k++)
            gathered |= IndexDigits.Bit(outcome, bits[k]) << k;
        return gathered;
    }

    /// <summary>The probability of each pattern of one qubit's reads, from the states 0 and 1.</summary>
    private double[][] Patterns(int place)
    {
        var noise = qubits[place];
        var reads = _bitsOfPlace[place].Length;
        var flip = flipped[place] ? Channels.OnesAfterX(noise) : null;
        double[] From(int state) =>
            [.. Enumerable.Range(0, 1 << reads).Select(pattern => Probability(noise, state, pattern, reads, flip))];
        return [From(0), From(1)];
    }

    private static double Probability(QubitNoise noise, int start, int pattern, int reads, double[]? onesAfterFlip)
    {
        Span<double> chanceOfOne = [noise.Readout0, 1 - noise.Readout1, noise.LeakedReadout ?? UsualLeakedReadout];
        Span<double> weights = [1 - start, start, 0];
        for (var read = 0; read < reads; read++)
        {
            if (onesAfterFlip is not null && read == Circuit.ReadsBeforeFlip(reads))
                Flip(onesAfterFlip, weights);
            var memory = read == 0 ? 0 : noise.ReadMemory ?? 0;
            var remembered = read == 0 ? 0 : memory * IndexDigits.Bit(pattern, read - 1);
            for (var state = 0; state < weights.Length; state++)
            {
                var one = Math.Min(1, remembered + (1 - memory) * chanceOfOne[state]);
                weights[state] *= IndexDigits.Bit(pattern, read) == 1 ? one : 1 - one;
            }

            ActBack(noise, weights);
        }

        return weights[0] + weights[1] + weights[Leaked];
    }

    private static void Flip(double[] onesAfter, Span<double> weights)
    {
        var zero = weights[0] * (1 - onesAfter[0]) + weights[1] * (1 - onesAfter[1]);
        var one = weights[0] * onesAfter[0] + weights[1] * onesAfter[1];
        weights[0] = zero;
        weights[1] = one;
    }

    private static void ActBack(QubitNoise noise, Span<double> weights)
    {
        var leaking = weights[1] * (noise.ReadLeakage ?? 0);
        var staying = weights[1] - leaking;
        var rising = weights[0] * (noise.ReadExcitation ?? 0);
        var falling = staying * (noise.ReadRelaxation ?? 0);
        weights[0] = weights[0] - rising + falling;
        weights[1] = staying - falling + rising;
        weights[Leaked] += leaking;
    }
}
