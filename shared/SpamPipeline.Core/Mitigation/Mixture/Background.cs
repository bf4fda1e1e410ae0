using System.Runtime.InteropServices;
using SpamPipeline.Core.Measurements;
using SpamPipeline.Core.Mitigation.Inverse;

namespace SpamPipeline.Core.Mitigation.Mixture;

/// <summary>
/// Stands for all the outcomes that are too rare to be centres. Some of it is uniform, and the rest has independent
/// bits with the frequencies of the distinct readings.
/// </summary>
internal sealed class Background
{
    /// <summary>It has so many true flips for each shot and for each misread, or it would imitate a peak.</summary>
    private const double LeastFlips = 1.5;

    private const double UniformShare = 0.02;

    /// <summary>The background can explain anything, so no sum of chances is zero.</summary>
    private const double LeastChance = 1e-280;

    private readonly double[] _ones;
    private readonly BitProduct _independent;
    private readonly double _uniform;

    public Background(Outcomes reads, Misreads misreads)
    {
        double Broadened(double ones, int bit)
        {
            var misread = misreads.Rate(bit, ones > 0.5 ? 1 : 0);
            var added = Math.Max(LeastFlips / reads.Width, LeastFlips * misread);
            var least = Math.Min(0.5, misread + added);
            return Math.Clamp(ones, least, 1 - least);
        }

        var shares = SharesOfOnes(reads);
        _ones = [.. shares.Select(Broadened)];
        _independent = new BitProduct(reads.Width, Chance);
        _uniform = Math.Max(LeastChance, Math.ScaleB(1, -reads.Width));
        Mode = new ulong[reads.Words];
        foreach (var (bit, share) in shares.Index())
            Bits.Set(Mode, bit, share > 0.5 ? 1 : 0);
    }

    /// <summary>The bitwise majority of the readings.</summary>
    public ulong[] Mode { get; }

    public double Chance(int bit, int value) => value == 1 ? _ones[bit] : 1 - _ones[bit];

    public double Chance(ReadOnlySpan<ulong> outcome) => double.Lerp(_independent.Of(outcome), _uniform, UniformShare);

    private static double[] SharesOfOnes(Outcomes reads)
    {
        var bytes = BitProduct.BytesFor(reads.Width);
        var tallies = new int[bytes * BitProduct.ByteValues];
        for (var read = 0; read < reads.Count; read++)
        {
            var values = MemoryMarshal.AsBytes(reads[read])[..bytes];
            for (var place = 0; place < values.Length; place++)
                tallies[place * BitProduct.ByteValues + values[place]]++;
        }

        var shares = new double[reads.Width];
        for (var bit = 0; bit < shares.Length; bit++)
        {
            var (place, inByte) = Math.DivRem(bit, BitProduct.BitsPerByte);
            var ones = 0;
            for (var value = 0; value < BitProduct.ByteValues; value++)
                ones += tallies[place * BitProduct.ByteValues + value] * (value >> inByte & 1);
            shares[bit] = (double)ones / reads.Count;
        }

        return shares;
    }
}
