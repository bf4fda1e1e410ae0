using System.Numerics;

namespace SpamPipeline.Core.Numerics;

/// <summary>The generator xoshiro256** (Blackman and Vigna, arXiv:1805.01407), for one thread.</summary>
/// <remarks>
/// Saved plans and seeds depend on these draws, which are those of MathNet's class of that name. That class is not used
/// because it loads OpenSSL even when it is given a seed, and the runtime ends a process that has none.
/// </remarks>
internal sealed class SeededRandom : Random
{
    private const ulong GoldenGamma = 0x9E3779B97F4A7C15;
    private const int MantissaBits = 53;

    private ulong _s0;
    private ulong _s1;
    private ulong _s2;
    private ulong _s3;

    public SeededRandom(int seed)
        : base(seed)
    {
        ulong Word(ulong index) => SplitMix((ulong)seed + index * GoldenGamma);
        (_s0, _s1, _s2, _s3) = (Word(0), Word(1), Word(2), Word(3));
    }

    /// <summary>SplitMix64's step, with its published constants.</summary>
    public static ulong SplitMix(ulong z)
    {
        z += GoldenGamma;
        z = (z ^ (z >> 30)) * 0xBF58476D1CE4E5B9;
        z = (z ^ (z >> 27)) * 0x94D049BB133111EB;
        return z ^ (z >> 31);
    }

    public override int Next()
    {
        while (true)
        {
            var lowBits = (int)(NextWord() & int.MaxValue);
            if (lowBits != int.MaxValue)
                return lowBits;
        }
    }

    public override int Next(int maxValue)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(maxValue);
        return maxValue switch
        {
            1 => 0,
            int.MaxValue => Next(),
            _ => Below(maxValue),
        };
    }

    public override int Next(int minValue, int maxValue) => minValue + Next(checked(maxValue - minValue));

    public override double NextDouble() => HighBits(MantissaBits) * (1.0 / (1L << MantissaBits));

    public override void NextBytes(byte[] buffer)
    {
        ulong word = 0;
        for (var index = 0; index < buffer.Length; index++)
        {
            word = index % sizeof(ulong) == 0 ? NextWord() : word >> 8;
            buffer[index] = (byte)word;
        }
    }

    protected override double Sample() => NextDouble();

    /// <summary>Draws just enough bits, until they fall below the bound.</summary>
    private int Below(int bound)
    {
        var bits = BitOperations.Log2((uint)bound - 1) + 1;
        while (true)
        {
            var drawn = (int)HighBits(bits);
            if (drawn < bound)
                return drawn;
        }
    }

    private long HighBits(int count) => (long)(NextWord() >> (64 - count));

    private ulong NextWord()
    {
        var word = BitOperations.RotateLeft(_s1 * 5, 7) * 9;
        var shifted = _s1 << 17;
        _s2 ^= _s0;
        _s3 ^= _s1;
        _s1 ^= _s2;
        _s0 ^= _s3;
        _s2 ^= shifted;
        _s3 = BitOperations.RotateLeft(_s3, 45);
        return word;
    }
}
