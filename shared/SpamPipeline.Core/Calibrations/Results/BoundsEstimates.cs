namespace SpamPipeline.Core.Calibrations.Results;

/// <summary>A range that holds an error rate.</summary>
/// <param name="Least">Its lower end, with that end's own shot noise.</param>
/// <param name="Most">Its upper end, with that end's own shot noise.</param>
/// <param name="Lower">The lower end less 1.96 standard errors.</param>
/// <param name="Upper">The upper end plus 1.96 standard errors.</param>
internal sealed record Bound(Estimate Least, Estimate Most, double Lower, double Upper);

/// <summary>Lin et al.'s bounds for one qubit.</summary>
internal sealed record BoundsEstimates : QubitResult
{
    /// <summary>The neighbour that served as the ancilla.</summary>
    public required int Ancilla { get; init; }

    /// <summary>The process infidelity of the dressed CNOT to the ancilla, by cycle benchmarking.</summary>
    public required Estimate GateError { get; init; }

    /// <summary>Bounds on δ_SP.</summary>
    public required Bound Preparation { get; init; }

    /// <summary>Bounds on the mean of the two readout errors.</summary>
    public required Bound Readout { get; init; }

    /// <summary>The chance of so poor a fit if the model is right.</summary>
    public double? FitProbability { get; init; }

    internal override double? UnjudgedFit => FitProbability;
}
