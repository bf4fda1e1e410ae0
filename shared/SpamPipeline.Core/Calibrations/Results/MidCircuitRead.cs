namespace SpamPipeline.Core.Calibrations.Results;

/// <summary>
/// A qubit's read by the device's own mid-circuit instruction, whose errors are not those of its final read. What was
/// not measured is null.
/// </summary>
internal sealed record MidCircuitRead : QubitResult
{
    /// <summary>The instruction's name, such as measure_2.</summary>
    public required string Instruction { get; init; }

    /// <summary>The provider's figure for the mean of the two combined errors.</summary>
    public Estimate? ReportedError { get; init; }

    /// <summary>P(read 1 | asked for 0), with the preparation error.</summary>
    public Estimate? Spam0 { get; init; }

    /// <summary>P(read 0 | asked for 1), with the preparation error.</summary>
    public Estimate? Spam1 { get; init; }

    /// <summary>The misread of a true 0.</summary>
    /// <inheritdoc cref="RepeatEstimates.Readout0"/>
    public Estimate? Readout0 { get; init; }

    /// <summary>The misread of a true 1.</summary>
    /// <inheritdoc cref="RepeatEstimates.Readout1"/>
    public Estimate? Readout1 { get; init; }

    /// <summary>The chance that one read leaves a 0 in 1.</summary>
    /// <inheritdoc cref="RepeatEstimates.Excitation"/>
    public Estimate? Excitation { get; init; }

    /// <summary>The chance that one read leaves a 1 in 0.</summary>
    /// <inheritdoc cref="RepeatEstimates.Relaxation"/>
    public Estimate? Relaxation { get; init; }

    /// <summary>The chance of so poor a fit if the model is right.</summary>
    public double? FitProbability { get; init; }

    /// <summary>False if the patterns contradict the model. Only the combined errors are then given.</summary>
    public bool? Fits { get; init; }

    /// <summary>A provider's mean says less than a sweep found, so it joins that and does not replace it.</summary>
    public override QubitResult Over(QubitResult older, DateTimeOffset? ownTime)
    {
        var measured = (MidCircuitRead)older;
        if (Spam0 is not null || measured.Spam0 is null || measured.Instruction != Instruction)
            return this;
        return ReportedError is { } mean
            ? measured with
            {
                ReportedError = mean with { MeasuredAt = ownTime },
            }
            : measured;
    }

    internal override double? UnjudgedFit => FitProbability;
}
