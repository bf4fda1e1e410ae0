using SpamPipeline.Core.Numerics;

namespace SpamPipeline.Core.Tomography;

/// <summary>What stood for the detector of some qubits.</summary>
/// <param name="Qubits">The physical qubits.</param>
/// <param name="Source">What was used.</param>
internal sealed record DetectorUsed(IReadOnlyList<int> Qubits, DetectorSource Source);

/// <summary>The most that results move as each δ_SP ranges over its interval.</summary>
/// <param name="DensityMatrix">For any one entry, to first order.</param>
/// <param name="Purity">For the purity.</param>
/// <param name="Fidelity">For the fidelity, if a target was given.</param>
internal sealed record PreparationShift(double DensityMatrix, double Purity, double? Fidelity = null);

/// <summary>A reconstructed state. It is always physical.</summary>
/// <param name="Calibration">The calibration that was used.</param>
/// <param name="Estimator">The estimator that was used.</param>
/// <param name="DensityMatrix">The state.</param>
/// <param name="Purity">Tr ρ².</param>
internal sealed record TomographyResult(
    CalibrationReference Calibration,
    TomographyEstimator Estimator,
    ComplexMatrix DensityMatrix,
    double Purity
)
{
    /// <summary>
    /// (Tr √(√σ·ρ·√σ))² for the target σ, if one was given. For a pure target it is the unbiased linear estimate, which
    /// noise can take above 1. For a mixed one it is that of the density matrix.
    /// </summary>
    public double? Fidelity { get; init; }

    /// <summary>Its 95% interval's lower end, from the shots, the calibration, drift and δ_SP's range.</summary>
    public double? FidelityLower { get; init; }

    /// <summary>The upper end of that interval.</summary>
    public double? FidelityUpper { get; init; }

    /// <summary>
    /// The Bayesian mean's standard error in each entry, from the posterior, the prior's pull and the calibration.
    /// </summary>
    public ComplexMatrix? StdErrors { get; init; }

    /// <summary>The same for the purity.</summary>
    public double? PurityStdError { get; init; }

    /// <summary>The fidelity's: for a pure target from the shots and the calibration, and else as above.</summary>
    public double? FidelityStdError { get; init; }

    /// <summary>The standard deviation of what drift may have done to the fidelity. Its interval holds this.</summary>
    public double? DriftError { get; init; }

    /// <summary>What δ_SP's range leaves open. No standard error holds it. Null without a detector.</summary>
    public PreparationShift? PreparationShift { get; init; }

    /// <summary>The chance that bases disagree so much on a bit's reading, if they all measured one state.</summary>
    public double? FitProbability { get; init; }

    /// <summary>What stood for each qubit's detector.</summary>
    public IReadOnlyList<DetectorUsed> Detectors { get; init; } = [];

    /// <summary>How the counts were read, if they came from a request.</summary>
    public InputSummary? Input { get; init; }

    /// <summary>Reasons to doubt the result.</summary>
    public IReadOnlyList<Warning> Warnings { get; init; } = [];
}
