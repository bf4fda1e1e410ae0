namespace SpamPipeline.Core.Calibrations.Results;

/// <summary>What cooling found for one qubit. The intervals allow for the CNOT's noise.</summary>
internal sealed record CoolingEstimates : QubitResult
{
    /// <summary>The neighbour that served as the ancilla.</summary>
    public required int Ancilla { get; init; }

    /// <summary>δ_SP before cooling.</summary>
    public required Estimate Preparation { get; init; }

    /// <summary>The mean of the two readout errors.</summary>
    public required Estimate Readout { get; init; }

    /// <summary>The error left in the kept shots, with what the CNOT added.</summary>
    public required Estimate Cooled { get; init; }

    /// <summary>The share of shots in which the ancilla read 0.</summary>
    public required Estimate Kept { get; init; }

    /// <summary>δ_SP as Yu and Wei's App. A.2 solves for it, taking the CNOT to be perfect.</summary>
    public required Estimate IdealGate { get; init; }

    /// <summary>The chance of so poor a fit if the model is right.</summary>
    public double? FitProbability { get; init; }

    internal override double? UnjudgedFit => FitProbability;
}
