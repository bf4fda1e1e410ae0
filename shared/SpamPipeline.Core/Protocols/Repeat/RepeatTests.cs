using SpamPipeline.Core.Numerics;

namespace SpamPipeline.Core.Protocols.Repeat;

/// <summary>Tests the patterns against the model, in general and for the known faults of hardware.</summary>
internal static class RepeatTests
{
    /// <summary>Each preparation's counts have a fixed sum.</summary>
    private const int FreeCells = ReadChain.Cells - 2;

    private const double StartingFault = 1e-3;

    public static double FitProbability(FittedRates fitted) =>
        Significance.OfWorst(
            Significance.OfChiSquared(fitted.Deviance, FreeCells - fitted.Likelihood.Chain.Rates.Length),
            WithoutFault(fitted, Rate.ExcessMemory),
            WithoutFault(fitted, Rate.ReadLeakage),
            OfUnequalStarts(fitted)
        );

    /// <summary>The chance that one more rate, if it is truly zero, would improve the fit so much.</summary>
    private static double WithoutFault(FittedRates fitted, int fault)
    {
        double[] start = [.. fitted.Values];
        start[fault] = StartingFault;
        var wider = fitted.Likelihood.Maximize(start, [.. fitted.Likelihood.Chain.Rates, fault]);
        var gain = fitted.Deviance - fitted.Likelihood.Deviance(wider);
        return gain > 0 ? Significance.Above(Math.Sqrt(gain)) : 1;
    }

    /// <summary>
    /// An X turns a wrong 1 into a wrong 0, so a start after 1 is wrong at least as often, but for the excitation.
    /// A reset that depends on the circuit before can break this, and so can leaked starts that no X tells apart.
    /// </summary>
    private static double OfUnequalStarts(FittedRates fitted)
    {
        var excess = fitted[Rate.WrongStart0] - fitted[Rate.Excitation] - fitted[Rate.WrongStart1];
        var variance =
            fitted.VarianceOfDifference(Rate.WrongStart0, Rate.Excitation)
            + fitted.Covariance(Rate.WrongStart1, Rate.WrongStart1);
        return Significance.Above(excess / Math.Sqrt(variance));
    }
}
