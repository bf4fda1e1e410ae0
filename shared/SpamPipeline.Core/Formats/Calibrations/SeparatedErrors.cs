using SpamPipeline.Core.Calibrations;

namespace SpamPipeline.Core.Formats.Calibrations;

/// <summary>A row's readout and preparation errors. Their standard errors are taken as independent.</summary>
internal sealed record SeparatedErrors(Estimate? Readout0, Estimate? Readout1, Estimate? Preparation, Estimate? Leaked)
{
    /// <summary>Columns that were each rounded for printing agree to within this.</summary>
    private const double RoundingSlack = 1e-3;

    private double Contrast => 1 - Readout0!.Value - Readout1!.Value;

    /// <summary>What the preparation error adds to either combined error (Yu and Wei, Eq. 3).</summary>
    private double Share => Preparation!.Value * Contrast;

    private double LeakedShare => Leaked?.Value ?? 0;

    private double[] Slopes0 => [1 - Preparation!.Value, -Preparation.Value, Contrast];

    private double[] Slopes1 => [-Preparation!.Value, 1 - Preparation.Value, Contrast];

    /// <summary>The combined errors that follow from them. An empty row has none.</summary>
    public ReportedQubit Combined(int qubit)
    {
        if (Readout0 is null && Readout1 is null)
            return new ReportedQubit(qubit, null, null);
        Require.That(
            Readout0 is not null && Readout1 is not null && Preparation is not null,
            $"Qubit {qubit} needs readout0, readout1 and preparation, from which its combined errors follow."
        );
        Require.Rate(Readout0.Value, $"Qubit {qubit}'s readout0");
        Require.Rate(Readout1.Value, $"Qubit {qubit}'s readout1");
        Require.Rate(Preparation.Value, $"Qubit {qubit}'s preparation");
        Require.Rate(LeakedShare, $"Qubit {qubit}'s leaked");
        var spam0 = WithStarts(Readout0, Slopes0, errorIfLeaked: 1);
        var spam1 = WithStarts(Readout1, Slopes1, errorIfLeaked: 0);
        return new ReportedQubit(qubit, spam0, spam1);
    }

    /// <summary>The covariance of (spam0, spam1, preparation), if all three standard errors are known.</summary>
    public double[][]? Covariance()
    {
        if (Readout0?.StdError is null || Readout1?.StdError is null || Preparation?.StdError is null)
            return null;
        double[][] slopes = [Slopes0, Slopes1, [0, 0, 1]];
        return Array.ConvertAll(slopes, left => Array.ConvertAll(slopes, right => Covariance(left, right)));
    }

    /// <summary>Whether a readout error is given that does not follow from these combined errors.</summary>
    public bool Contradict(ReportedQubit combined)
    {
        if (Readout0 is null && Readout1 is null)
            return false;
        if (Preparation is null || !combined.HasBothErrors)
            return true;
        var spam = new ReadoutMatrix(combined.Error0!.Value, combined.Error1!.Value) { Leaked = LeakedShare };
        var derived = spam.Without(Preparation.Value);
        return Differs(Readout0, derived.Error0) || Differs(Readout1, derived.Error1);
    }

    private static bool Differs(Estimate? given, double derived) =>
        given is not null && Math.Abs(given.Value - derived) > RoundingSlack;

    private Estimate WithStarts(Estimate readout, double[] slopes, double errorIfLeaked)
    {
        double? stdError = readout.StdError is null ? null : Math.Sqrt(Covariance(slopes, slopes));
        return new Estimate(double.Lerp(readout.Value + Share, errorIfLeaked, LeakedShare), stdError);
    }

    private double Covariance(double[] left, double[] right) =>
        left[0] * right[0] * Readout0!.Variance
        + left[1] * right[1] * Readout1!.Variance
        + left[2] * right[2] * Preparation!.Variance;
}
