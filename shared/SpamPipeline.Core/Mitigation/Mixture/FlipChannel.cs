using SpamPipeline.Core.Measurements;

namespace SpamPipeline.Core.Mitigation.Mixture;

/// <summary>The chance that one outcome is read as another, when bits flip independently.</summary>
internal sealed class FlipChannel
{
    /// <summary>Stands for zero, so that logarithms stay finite.</summary>
    private const double LeastChance = 1e-100;

    private readonly BitSum _logUnchanged;
    private readonly BitTable _logOdds;
    private readonly double[] _mostLogOdds;

    /// <param name="rates">How often each bit flips, by the value that it starts from.</param>
    public FlipChannel(BitTable rates)
    {
        Rates = rates;
        _logUnchanged = new BitSum(new BitTable(rates.Width, (bit, value) => Log(1 - rates[bit, value])));
        _logOdds = new BitTable(rates.Width, (bit, value) => Log(rates[bit, value]) - Log(1 - rates[bit, value]));

        var likeliestFirst = Enumerable
            .Range(0, rates.Width)
            .Select(bit => Math.Max(_logOdds[bit, 0], _logOdds[bit, 1]))
            .OrderDescending();
        _mostLogOdds = new double[rates.Width + 1];
        foreach (var (index, logOdds) in likeliestFirst.Index())
            _mostLogOdds[index + 1] = _mostLogOdds[index] + logOdds;
    }

    public BitTable Rates { get; }

    public static double Log(double chance) => Math.Log(Math.Max(LeastChance, chance));

    /// <summary>The log of the chance that no bit flips.</summary>
    public double LogUnchanged(ReadOnlySpan<ulong> source) => _logUnchanged.Of(source);

    /// <summary>The log of the odds of a reading against the unchanged one.</summary>
    public double LogOdds(ReadOnlySpan<ulong> source, ReadOnlySpan<ulong> read)
    {
        var sum = 0.0;
        foreach (var bit in new DifferingBits(source, read))
            sum += _logOdds[bit, Bits.Get(source, bit)];
        return sum;
    }

    /// <summary>A quick upper bound on <see cref="LogOdds"/>.</summary>
    public double MostLogOdds(ReadOnlySpan<ulong> source, ReadOnlySpan<ulong> read) =>
        _mostLogOdds[Bits.Distance(source, read)];

    public double LogChance(int bit, int source, int read) =>
        Log(source == read ? 1 - Rates[bit, source] : Rates[bit, source]);
}
