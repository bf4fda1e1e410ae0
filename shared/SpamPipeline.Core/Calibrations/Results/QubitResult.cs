namespace SpamPipeline.Core.Calibrations.Results;

/// <summary>What one protocol found for one qubit. It is carried forward as a whole, with its own time.</summary>
internal abstract record QubitResult
{
    /// <summary>When it was measured, if that is not when the rest of its qubit was.</summary>
    public DateTimeOffset? MeasuredAt { get; init; }

    /// <summary>True if it came from the simulator.</summary>
    public bool? Simulated { get; init; }

    /// <summary>
    /// The chance of so poor a fit, for the calibration's warnings. Null if it is warned of otherwise.
    /// </summary>
    internal virtual double? UnjudgedFit => null;

    /// <summary>What is known once this result has followed an older one of its kind, which has its time.</summary>
    public virtual QubitResult Over(QubitResult older, DateTimeOffset? ownTime) => this;
}
