namespace SpamPipeline.Core.Calibrations.Results;

/// <summary>A qubit's pulse errors, from trains of quarter turns (Landa et al., App. C).</summary>
internal sealed record PingPongEstimates : QubitResult
{
    /// <summary>The radians by which a quarter turn goes too far. Its error reaches any rival fit too.</summary>
    public required Estimate Theta { get; init; }

    /// <summary>The fraction by which a pulse shrinks the Bloch vector.</summary>
    public required Estimate Epsilon { get; init; }

    /// <summary>The chance of so poor a fit if the model is right.</summary>
    public double? FitProbability { get; init; }

    internal override double? UnjudgedFit => FitProbability;
}
