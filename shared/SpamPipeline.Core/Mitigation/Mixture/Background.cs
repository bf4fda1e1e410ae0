using SpamPipeline.Core.Measurements;

namespace SpamPipeline.Core.Mitigation.Mixture;

/// <summary>Independent bits, which stand for all the outcomes that are too rare to be centres.</summary>
internal sealed class Background
{
    /// <summary>Jeffreys' prior: each value of a bit starts with this many shots.</summary>
    private const double PriorShots = 0.5;

    private readonly BitSum _logTrue;
    private readonly BitSum _logRead;

    private Background(double[] ones, Misreads misreads)
    {
        BitTable Logs(Func<int, double> ofOne) =>
            new(ones.Length, (bit, value) => FlipChannel.Log(value == 1 ? ofOne(bit) : 1 - ofOne(bit)));

        LogChances = Logs(bit => ones[bit]);
        _logTrue = new BitSum(LogChances);
        _logRead = new BitSum(Logs(bit => misreads.Seen(bit, 0, ones[bit])));
    }

    /// <summary>The log of the chance of each bit's true value.</summary>
    public BitTable LogChances { get; }

    /// <summary>The likeliest true outcome.</summary>
    public ulong[] Mode
    {
        get
        {
            var mode = new ulong[Bits.Words(LogChances.Width)];
            for (var bit = 0; bit < LogChances.Width; bit++)
                Bits.Set(mode, bit, LogChances[bit, 1] > LogChances[bit, 0] ? 1 : 0);
            return mode;
        }
    }

    public static Background Uniform(Misreads misreads) => new([.. Enumerable.Repeat(0.5, misreads.Width)], misreads);

    /// <param name="reads">The outcomes that were read.</param>
    /// <param name="shots">How many shots of each came from the background.</param>
    /// <param name="misreads">The readout errors.</param>
    public static Background Fit(Outcomes reads, double[] shots, Misreads misreads)
    {
        var zeros = new ulong[reads.Words];
        var readAsOne = new double[reads.Width];
        for (var read = 0; read < reads.Count; read++)
        {
            foreach (var bit in new DifferingBits(reads[read], zeros))
                readAsOne[bit] += shots[read];
        }

        var total = shots.Sum() + 2 * PriorShots;
        var least = PriorShots / total;
        double TrueOnes(double ones, int bit) =>
            Math.Clamp(misreads.TrueShare(bit, 0, (ones + PriorShots) / total), least, 1 - least);

        return new Background([.. readAsOne.Select(TrueOnes)], misreads);
    }

    public double LogTrue(ReadOnlySpan<ulong> outcome) => _logTrue.Of(outcome);

    public double LogRead(ReadOnlySpan<ulong> outcome) => _logRead.Of(outcome);
}
