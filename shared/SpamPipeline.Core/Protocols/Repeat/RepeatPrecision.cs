namespace SpamPipeline.Core.Protocols.Repeat;

/// <summary>What the repeat protocol can be expected to give, before it is run.</summary>
internal static class RepeatPrecision
{
    // The back-action of one read on a superconducting machine, for a qubit whose own is not known.
    private const double TypicalExcitation = 3e-4;
    private const double TypicalRelaxation = 0.018;

    /// <summary>δ_SP's standard error from shot noise, with so many shots of each preparation.</summary>
    public static double StdError(
        double preparation,
        double readout0,
        double readout1,
        long shots,
        double? excitation = null,
        double? relaxation = null
    )
    {
        var rates = new double[Rate.Count];
        rates[Rate.WrongStart0] = rates[Rate.WrongStart1] = preparation;
        rates[Rate.Misread0] = readout0;
        rates[Rate.Misread1] = readout1;
        rates[Rate.Excitation] = rates[Rate.Unflipped0] = excitation ?? TypicalExcitation;
        rates[Rate.Relaxation] = rates[Rate.Unflipped1] = relaxation ?? TypicalRelaxation;

        var counts = new double[ReadChain.Cells];
        counts[0] = counts[^1] = shots;
        var likelihood = new PatternLikelihood(counts, new ReadChain(Flips: true));
        var covariance = likelihood.Information(likelihood.Smoothed(rates)).Inverse();
        return Math.Sqrt(covariance[Rate.WrongStart0, Rate.WrongStart0]);
    }
}
