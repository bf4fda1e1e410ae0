namespace SpamPipeline.Core.Calibrations;

/// <summary>A qubit's two combined errors, as measured or as a model predicts them.</summary>
internal sealed record CombinedErrors(Estimate Spam0, Estimate Spam1)
{
    /// <summary>How far each has moved from an independent, earlier value.</summary>
    public CombinedErrors Since(CombinedErrors earlier) =>
        new(Difference(Spam0, earlier.Spam0), Difference(Spam1, earlier.Spam1));

    private static Estimate Difference(Estimate now, Estimate before) =>
        new(now.Value - before.Value, Math.Sqrt(now.Variance + before.Variance));
}
