using MathNet.Numerics.Distributions;
using SpamPipeline.Core.Numerics;

namespace SpamPipeline.Core.Protocols.Crosstalk;

/// <summary>How one of a qubit's two errors changes when another qubit is prepared in 1 and not in 0.</summary>
/// <remarks>
/// Its error comes from the scatter between strings, and is at least the shot noise. Drift, and crosstalk from third
/// qubits, then widen the error and do not pass for an effect, as long as the strings ran in a random order.
/// </remarks>
/// <param name="Change">The change of the error rate.</param>
/// <param name="StdError">Its standard error.</param>
/// <param name="Shots">The shots of one rate that would be known as well as this difference.</param>
/// <param name="Freedom">The degrees of freedom of the error; null if it is shot noise alone.</param>
internal readonly record struct StateShift(double Change, double StdError, double Shots, int? Freedom)
{
    /// <summary>Among fewer runs, one real effect would swell the scatter enough to hide another.</summary>
    public const int LeastRunsForScatter = 48;

    /// <summary>The chance of so large a change, either way, if there is none.</summary>
    public double Probability
    {
        get
        {
            var stdErrors = Math.Abs(Change) / StdError;
            return 2
                * (Freedom is { } freedom ? StudentT.CDF(0, 1, freedom, -stdErrors) : Significance.Above(stdErrors));
        }
    }

    /// <summary>
    /// The shifts of a victim's two errors, each null if the strings cannot show it. Only strings that prepare the
    /// victim's mates alike are compared, so that their known effect does not count as scatter.
    /// </summary>
    public static StateShift?[] Of(ErrorTally tally, int victim, int source, ReadOnlySpan<int> mates)
    {
        var pools = tally.ByState(victim, [source, .. mates, victim]);
        var usesScatter = tally.Runs.Length >= LeastRunsForScatter;
        var half = pools.Length / 2;
        return [Compare(pools.AsSpan(..half), usesScatter), Compare(pools.AsSpan(half..), usesScatter)];
    }

    /// <summary>The rise that would lie so many standard errors from zero, with the noise that it adds.</summary>
    public double RiseAt(double stdErrors)
    {
        var ownNoise = stdErrors * stdErrors / (4 * Shots);
        return ownNoise + Math.Sqrt(ownNoise * ownNoise + Math.Pow(stdErrors * StdError, 2));
    }

    /// <summary>The weighted mean difference within each two pools, which differ only in the source's state.</summary>
    private static StateShift? Compare(ReadOnlySpan<RunPool> pools, bool usesScatter)
    {
        double shots = 0;
        double change = 0;
        double shotNoise = 0;
        double scatter = 0;
        var freedom = 0;
        for (var index = 0; index < pools.Length; index += 2)
        {
            var (low, high) = (pools[index], pools[index + 1]);
            if (low.Runs == 0 || high.Runs == 0)
                continue;
            var weight = low.Shots * high.Shots / (low.Shots + high.Shots);
            shots += weight;
            change += weight * (high.Rate - low.Rate);
            shotNoise += weight * weight * (RateVariance(low, low + high) + RateVariance(high, low + high));
            scatter += low.Scatter + high.Scatter;
            freedom += low.Freedom + high.Freedom;
        }

        if (shots == 0 || (usesScatter && freedom == 0))
            return null;
        var variance = Math.Max(shotNoise / shots, usesScatter ? scatter / freedom : 0) / shots;
        return new StateShift(change / shots, Math.Sqrt(variance), shots, usesScatter ? freedom : null);
    }

    /// <summary>Few errors have a skewed spread. The larger of the two variances keeps the test cautious.</summary>
    private static double RateVariance(RunPool side, RunPool both) =>
        Math.Max(side.ShotVariance, both.ShotVariance) / side.Shots;
}
